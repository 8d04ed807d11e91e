// Whatever is linked with this runs each of TBB's loops on the thread that starts it. A fuzzer needs the same
// input to take the same branches, and TSan can't see how a TBB that isn't instrumented orders its tasks.

#include <tbb/global_control.h>

namespace {

const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);

}  // namespace
