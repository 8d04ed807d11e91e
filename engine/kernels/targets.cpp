// Compiles the kernels for each instruction set and chooses among them.
//
// Only Highway's headers are used. Its library would make the choice too, but version 1.0 calibrates a
// timer when it is loaded, which adds 5 ms to every process.

#include "engine/kernels/targets.hpp"

#include <atomic>
#include <string>

#include "mullion/error.hpp"

#if defined(__x86_64__)
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS ((HWY_AVX3 - 1) | HWY_SSSE3)
#else
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#define HWY_IS_DEBUG_BUILD 0  // Its assertions need its library.
#define HWY_TARGET_INCLUDE "engine/kernels/targets.cpp"
#include <hwy/foreach_target.h>

#include "engine/kernels/descent-inl.hpp"
#include "engine/kernels/edge_filter-inl.hpp"
#include "engine/kernels/leaf_scan-inl.hpp"
#include "engine/kernels/shortlist-inl.hpp"

#if HWY_ONCE
namespace mullion::detail {
namespace {

struct Target {
  std::string_view name;
  decltype(&descend) descend_lists;
  void (*offer_block)(Shortlist&, const double*, const std::uint32_t*);
  decltype(&scan_leaves) scan_for_nearest;
  decltype(&filter_edges) filter_by_edges;
};

std::vector<Target> find_targets() {
  std::vector<Target> targets;
#if defined(__x86_64__)
  // Highway's targets assume these extensions along with their namesakes.
  __builtin_cpu_init();
  const bool sse4 =
      __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx512)
    targets.push_back({"avx512", HWY_CHOOSE_AVX3(descend), HWY_CHOOSE_AVX3(offer_block),
                       HWY_CHOOSE_AVX3(scan_leaves), HWY_CHOOSE_AVX3(filter_edges)});
  if (avx2)
    targets.push_back({"avx2", HWY_CHOOSE_AVX2(descend), HWY_CHOOSE_AVX2(offer_block),
                       HWY_CHOOSE_AVX2(scan_leaves), HWY_CHOOSE_AVX2(filter_edges)});
  if (sse4)
    targets.push_back({"sse4", HWY_CHOOSE_SSE4(descend), HWY_CHOOSE_SSE4(offer_block),
                       HWY_CHOOSE_SSE4(scan_leaves), HWY_CHOOSE_SSE4(filter_edges)});
  std::erase_if(targets, [](const Target& target) { return target.descend_lists == nullptr; });
#endif
  targets.push_back({"portable", &HWY_STATIC_DISPATCH(descend), &HWY_STATIC_DISPATCH(offer_block),
                     &HWY_STATIC_DISPATCH(scan_leaves), &HWY_STATIC_DISPATCH(filter_edges)});
  return targets;
}

const std::vector<Target>& runnable_targets() {
  // Never destroyed, so that a query works in any destructor.
  static const auto* const targets = new std::vector<Target>(find_targets());
  return *targets;
}

std::atomic<const Target*>& target_in_use() {
  static std::atomic<const Target*> target{runnable_targets().data()};
  return target;
}

}  // namespace

std::vector<std::string_view> vector_targets() {
  std::vector<std::string_view> names;
  for (const Target& target : runnable_targets()) names.push_back(target.name);
  return names;
}

void use_vector_target(std::string_view name) {
  for (const Target& target : runnable_targets()) {
    if (target.name == name) return target_in_use().store(&target);
  }
  throw UsageError("this machine has no vector target '" + std::string(name) + "'");
}

void descend(std::span<const Job> jobs) {
  target_in_use().load(std::memory_order_relaxed)->descend_lists(jobs);
}

bool scan_leaves(const LeafScan& scan) {
  return target_in_use().load(std::memory_order_relaxed)->scan_for_nearest(scan);
}

EdgeVerdicts filter_edges(const SegmentBatch& batch, std::span<const Segment> edges) {
  return target_in_use().load(std::memory_order_relaxed)->filter_by_edges(batch, edges);
}

void Shortlist::offer_block(const double* block, const std::uint32_t* block_ids) {
  target_in_use().load(std::memory_order_relaxed)->offer_block(*this, block, block_ids);
}

}  // namespace mullion::detail
#endif
