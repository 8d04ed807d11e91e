#include "engine/parallel/tasks.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace mullion::detail {

std::size_t thread_count() { return tbb::this_task_arena::max_concurrency(); }

void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task) {
  // Small inputs never start the thread pool.
  if (count == 1) return task(0);
  // A failure beside the caller would otherwise cancel the loop, which would then return as if it were done.
  tbb::task_group_context own(tbb::task_group_context::isolated);
  // While it waits, this thread takes up other tasks: a caller that holds a lock must isolate the call.
  tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner(), own);
}

void run_tasks(std::initializer_list<std::function<void()>> tasks) {
  for_each_task(tasks.size(), [&](std::size_t i) { tasks.begin()[i](); });
}

void for_each_stretch(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work) {
  for_each_task((count + stretch_size - 1) / stretch_size,
                [&](std::size_t i) { work(i * stretch_size, std::min(count, (i + 1) * stretch_size)); });
}

}  // namespace mullion::detail
