// What all bindings share: working without the GIL, and arrays in and out. The package's Python files check
// the shapes of arrays before they get here.
#pragma once

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "apps/python/room.hpp"
#include "mullion/polygon_window.hpp"

namespace mullion::python {

namespace py = pybind11;

using Numbers = py::array_t<double, py::array::c_style>;
using Integers = py::array_t<std::int64_t, py::array::c_style>;

void bind_threads(py::module_& module);
void bind_indexes(py::module_& module);
void bind_sources(py::module_& module);

/// Runs `work` without the GIL, on as many threads as `mullion.threads` allows.
void released(const std::function<void()>& work);

template <class Work>
auto result_of_released(const Work& work) {
  std::optional<decltype(work())> result;
  released([&] { result.emplace(work()); });
  return std::move(*result);
}

/// Within `released`: throws what a signal's handler raises, such as KeyboardInterrupt.
void check_signals();

/// Within `released`: calls `work(begin, end)` in parallel, on stretches of [0, count).
void for_each_share(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work);

/// An array of `value(i)` for each i below `count`, which is worked out in parallel without the GIL.
template <class T, class Value>
py::array_t<T> array_of_each(std::size_t count, const Value& value) {
  py::array_t<T> array(static_cast<py::ssize_t>(count));
  T* const out = array.mutable_data();
  released([&] {
    for_each_share(count, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) out[i] = static_cast<T>(value(i));
    });
  });
  return array;
}

/// The numbers of an array, as points, segments or boxes.
template <class T = double>
std::span<const T> items_of(const Numbers& array) {
  return {reinterpret_cast<const T*>(array.data()), static_cast<std::size_t>(array.nbytes()) / sizeof(T)};
}

inline std::size_t width_of(const Numbers& table) { return static_cast<std::size_t>(table.shape(1)); }

/// The windows of a batch that aren't boxes, by their row: polygons of rings. No polygon is no window.
using Outlines = std::map<std::size_t, std::vector<std::vector<Numbers>>>;
using Polygons = std::vector<std::shared_ptr<const detail::PreparedPolygon>>;

/// Nothing if all windows are boxes, and otherwise one for each: null for a box, and for a missing window,
/// whose box becomes `empty_box`. It needs no GIL.
Polygons prepare(const Outlines& outlines, std::span<Box> boxes);

/// The 2 × k array of each hit's window and id. Only `array` needs the GIL.
class Pairs {
 public:
  /// From the number of hits in each window.
  explicit Pairs(std::vector<std::size_t> counts);

  /// Threads may fill in different windows at once.
  template <class Id>
  void fill(std::size_t window, std::span<const Id> ids) {
    if (ids.size() != starts_[window + 1] - starts_[window])
      throw Error("the windows changed during the call");
    std::int64_t* const first = static_cast<std::int64_t*>(room_.get()) + starts_[window];
    std::fill_n(first, ids.size(), static_cast<std::int64_t>(window));
    std::copy(ids.begin(), ids.end(), first + starts_.back());
  }

  [[nodiscard]] Integers array() const;

 private:
  std::vector<std::size_t> starts_;
  std::shared_ptr<void> room_;
};

/// The hits of each window of a batch, which threads hand in as they find them.
template <class Id>
class HitLists {
 public:
  explicit HitLists(std::size_t windows) : firsts_(windows), counts_(windows) {}

  void keep(std::size_t window, std::span<const Id> ids) {
    if (ids.empty()) return;
    Store& store = stores_.local();
    if (ids.size() > store.room.size()) {
      const std::size_t size =
          std::max(ids.size(), std::size_t{256} << 2 * std::min(store.blocks.size(), most_growths));
      store.room = {static_cast<Id*>(store.blocks.emplace_back(room_for(size * sizeof(Id))).get()), size};
    }
    std::copy(ids.begin(), ids.end(), store.room.begin());
    firsts_[window] = store.room.data();
    counts_[window] = ids.size();
    store.room = store.room.subspan(ids.size());
  }

  /// Within `released`.
  [[nodiscard]] Pairs pairs() const {
    Pairs pairs(counts_);
    for_each_share(counts_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) pairs.fill<Id>(i, {firsts_[i], counts_[i]});
    });
    return pairs;
  }

 private:
  /// Each block is four times the last, up to 4 million ids.
  static constexpr std::size_t most_growths = 7;

  struct Store {
    std::vector<std::shared_ptr<void>> blocks;
    std::span<Id> room;
  };

  tbb::enumerable_thread_specific<Store> stores_;
  std::vector<const Id*> firsts_;
  std::vector<std::size_t> counts_;
};

/// The pairs of a batch in which `find(i, ids)` replaces `ids` with the hits of window i.
template <class Id = std::uint32_t, class Find>
Integers pairs_of_each(std::size_t count, const Find& find) {
  const auto work = [&] {
    HitLists<Id> hits(count);
    for_each_share(count, [&](std::size_t begin, std::size_t end) {
      std::vector<Id> ids;
      for (std::size_t i = begin; i < end; ++i) {
        find(i, ids);
        hits.keep(i, ids);
      }
    });
    return hits.pairs();
  };
  return result_of_released(work).array();
}

/// A class that refuses to be pickled. With the older protocols pybind11 would abort instead.
template <class T, class... Options>
py::class_<T, Options...> bind_class(py::module_& module, const char* name) {
  py::class_<T, Options...> bound(module, name);
  bound.def("__reduce__", [name](const T&) { throw py::type_error(std::string("cannot pickle a ") + name); });
  return bound;
}

}  // namespace mullion::python
