#include "apps/python/calls.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <unistd.h>

#include <chrono>
#include <exception>
#include <numeric>

#include "engine/parallel/tasks.hpp"
#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::python {
namespace {

using Clock = std::chrono::steady_clock;

unsigned long main_thread = 0;

/// Null for all cores.
thread_local std::shared_ptr<tbb::task_arena> arena;

/// Returns the earlier limit. 0 is none.
int limit_threads(int count) {
  const int earlier = arena ? arena->max_concurrency() : 0;
  arena = count == 0 ? nullptr
                     : std::make_shared<tbb::task_arena>(std::min(count, tbb::info::default_concurrency()));
  return earlier;
}

void take_gil(PyThreadState* state) {
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    // The interpreter is exiting, and ends daemon threads by unwinding them. Our callers would then free
    // objects without the GIL, so wait for the process to end.
    while (true) pause();
  }
}

Polygon polygon_of(const std::vector<Numbers>& rings) {
  Polygon polygon;
  for (const Numbers& ring : rings) {
    const std::span<const Point> points = items_of<Point>(ring);
    (&ring == rings.data() ? polygon.shell : polygon.holes.emplace_back())
        .assign(points.begin(), points.end());
  }
  return polygon;
}

}  // namespace

void bind_threads(py::module_& module) {
  main_thread = py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  module.def("limit_threads", limit_threads);
}

void released(const std::function<void()>& work) {
  const std::shared_ptr<tbb::task_arena> limited = arena;
  std::exception_ptr failure;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    limited ? limited->execute(work) : work();
  } catch (...) {
    failure = std::current_exception();
  }
  take_gil(state);
  if (failure) std::rethrow_exception(failure);
}

void check_signals() {
  // Handlers run in the main thread alone. Waiting for the GIL can take milliseconds, so look rarely.
  static Clock::time_point next;
  if (PyThread_get_thread_ident() != main_thread || Clock::now() < next) return;
  next = Clock::now() + std::chrono::milliseconds(100);
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

void for_each_share(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work) {
  if (count <= 1) return work(0, count);
  const std::size_t share = count / (32 * detail::thread_count()) + 1;
  detail::for_each_task((count + share - 1) / share, [&](std::size_t task) {
    check_signals();
    work(task * share, std::min(count, (task + 1) * share));
  });
}

Pairs::Pairs(std::vector<std::size_t> counts) : starts_(std::move(counts)) {
  starts_.push_back(0);
  std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), std::size_t{0});
  room_ = room_for(2 * starts_.back() * sizeof(std::int64_t));
}

Integers Pairs::array() const {
  const py::capsule owner(new std::shared_ptr<void>(room_),
                          [](void* room) { delete static_cast<std::shared_ptr<void>*>(room); });
  return Integers({std::size_t{2}, starts_.back()}, static_cast<const std::int64_t*>(room_.get()), owner);
}

Polygons prepare(const Outlines& outlines, std::span<Box> boxes) {
  Polygons polygons(outlines.empty() ? 0 : boxes.size());
  for (const auto& [row, outline] : outlines) {
    std::vector<Polygon> parts(outline.size());
    std::transform(outline.begin(), outline.end(), parts.begin(), polygon_of);
    try {
      if (!parts.empty()) polygons.at(row) = detail::PreparedPolygon::of(PolygonWindow(parts));
    } catch (const UsageError& error) {
      if (boxes.size() == 1) throw;
      throw UsageError(fmt::format("window {}: {}", row, error.what()));
    }
    boxes[row] = parts.empty() ? detail::empty_box : polygons[row]->bounds();
  }
  return polygons;
}

}  // namespace mullion::python
