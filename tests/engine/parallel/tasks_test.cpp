#include "engine/parallel/tasks.hpp"

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <latch>
#include <stdexcept>
#include <thread>

namespace mullion::detail {
namespace {

TEST(Tasks, ALoopThatReturnsHasRunWholeThoughATaskBesideItFailed) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 2);
  std::latch both_started(2);
  std::atomic<int> done = 0;
  const auto fail = [&] {
    both_started.arrive_and_wait();
    throw std::runtime_error("failed");
  };
  const auto go_on = [&] {
    both_started.arrive_and_wait();
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    for_each_task(100, [&](std::size_t /*task*/) { ++done; });
  };
  EXPECT_THROW(tbb::task_arena(2).execute([&] { run_tasks({fail, go_on}); }), std::runtime_error);
  EXPECT_EQ(done, 100);
}

}  // namespace
}  // namespace mullion::detail
