#!/bin/bash
# Builds the Dockerfile with buildah and solves a job in the image, as its own user on a read-only root.
# It needs root, but no engine and no image registry: mmdebstrap makes the Dockerfile's release of Debian, from
# its default mirror or from MIRROR.
set -euo pipefail
cd "$(dirname "$0")/../.."

work=$(mktemp -d /var/tmp/dtmm-image.XXXXXX)
trap 'rm -rf --one-file-system "$work"' EXIT
buildah() { command buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"; }

release=$(sed -n 's/^ARG BASE=debian:\(.*\)-slim$/\1/p' Dockerfile)
mmdebstrap --quiet --variant=apt "${release:?}" "$work/base" ${MIRROR:+"$MIRROR"}
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base" /
buildah commit --quiet --rm "$base" localhost/base
buildah bud --isolation chroot --pull-never --format docker --build-arg BASE=localhost/base --tag dtmm .

settings=$(buildah inspect --type image dtmm | jq .Docker.config)
root=$(buildah mount "$(buildah from --pull-never dtmm)")
du -sh "$root"

# Runs the image's own command and health check, which `buildah run` would not, in namespaces of their own.
export settings root
unshare --mount --net --pid --fork --kill-child bash -euo pipefail <<'INSIDE'
setting() { jq --raw-output "$1" <<<"$settings"; }
contained() { env --ignore-environment $(setting '.Env[]') /usr/sbin/chroot --userspec "$(setting .User)" "$root" "$@"; }

ip link set lo up
mount --bind "$root" "$root"
mount -o remount,bind,ro "$root"
mount -t proc proc "$root/proc"
[ "$(contained id -u)" != 0 ]
contained test ! -w /data
contained test ! -e /usr/bin/gcc

healthy() { contained $(setting '.Healthcheck.Test[1:][]'); }
if healthy; then exit 1; fi
contained sh -c 'echo $$; exec "$@"' - $(setting '.Entrypoint + .Cmd | .[]') >"$root.pid" &
for _ in $(seq 100); do healthy 2>/dev/null && break; sleep 0.1; done
healthy

job='{"equation": "diff(y, 2) + y = 0", "domain": [0, "pi"], "initial": [1, 0]}'
id=$(curl -sf localhost:8080/v1/jobs -d "$job" | jq --raw-output .id)
curl -sf "localhost:8080/v1/jobs/$id?wait=30" | jq --exit-status '.result.samples.y.re[-1] + 1 | fabs < 1e-12'
kill "$(cat "$root.pid")"
wait $!
INSIDE
echo 'The image solved a job and stopped cleanly.'
