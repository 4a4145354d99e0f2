/* Sets up jansson and OpenBLAS for a process of our own. A host program that links libdtmm never runs
 * this. */
#include "api/job.h"
#include "api/read/tree_arena.h"

#include <cblas.h>
#include <jansson.h>
#include <sys/resource.h>

/* OpenBLAS maps 128 MiB for each thread that calls it, and retries for ever when that is refused. */
static const rlim_t LEAST_ADDRESS_SPACE = (rlim_t)512 << 20;

const char *job_prepare_process(void)
{
    json_object_seed(0);
    tree_arena_install();
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        return "this build of OpenBLAS is not safe to call from several threads; install "
               "libopenblas0-pthread";
    openblas_set_num_threads(1); /* the matrices are small, and the workers already fill the processors */
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur < LEAST_ADDRESS_SPACE)
        return "the limit on address space (ulimit -v) is below 512 MiB, where OpenBLAS hangs; raise it, and "
               "limit resident memory instead";
    return NULL;
}
