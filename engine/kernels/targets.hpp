// The instruction sets that the kernels are compiled for. The best one that the processor has is used.
#pragma once

#include <string_view>
#include <vector>

namespace mullion::detail {

/// Those of "avx512", "avx2", "sse4" and "portable" that this machine runs, best first.
std::vector<std::string_view> vector_targets();

/// Makes every later query use one of `vector_targets()`. For tests and benchmarks.
void use_vector_target(std::string_view name);

}  // namespace mullion::detail
