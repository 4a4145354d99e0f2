#!/bin/sh
# Usage: deb.sh FOLDER VERSION EMBEDDED_PACKAGE...
# Makes the Debian package, beside FOLDER, from what `make install` has put in FOLDER/debian/dtmm.
set -eu
umask 022

here=$(dirname "$(realpath "$0")")
cd "$1"
version=$2
shift 2
root=debian/dtmm
library=$(find $root -name "libdtmm.so.$version")

strip --strip-unneeded --remove-section=.comment $root/usr/bin/dtmm "$library"
install -D -m 644 "$here/dtmm.service" $root/usr/lib/systemd/system/dtmm.service
install -D -m 644 "$here/dtmm.default" $root/etc/default/dtmm
cp "$here/control" debian/control
printf 'dtmm (%s) stable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' "$version" "$version" \
    "$(sed -n 's/^Maintainer: //p' debian/control)" "$(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")" \
    >debian/changelog
cp debian/changelog $root/usr/share/doc/dtmm/changelog
gzip -9n $root/usr/share/man/man1/dtmm.1 $root/usr/share/doc/dtmm/changelog

mkdir $root/DEBIAN
(cd $root && find usr -type f | sort | xargs md5sum) >$root/DEBIAN/md5sums
echo /etc/default/dtmm >$root/DEBIAN/conffiles
echo 'activate-noawait ldconfig' >$root/DEBIAN/triggers
echo "libdtmm ${version%%.*} dtmm (>= $version)" >$root/DEBIAN/shlibs
for hook in postinst prerm postrm; do install -m 755 "$here/hooks.sh" $root/DEBIAN/$hook; done

dpkg-shlibdeps $root/usr/bin/dtmm "$library"
sources=$(dpkg-query --show --showformat '${source:Package} (= ${source:Version}), ' "$@")
dpkg-gencontrol -P$root -Vembedded:Sources="$sources"
dpkg-deb --root-owner-group --build $root ..
