// A cache that forgets what was used longest ago. Any thread may call it.
#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

namespace mullion::server {

template <class Value>
class Recent {
 public:
  /// The weights of what it keeps add up to at most `capacity`.
  explicit Recent(std::size_t capacity) : capacity_(capacity) {}

  /// `make` gives a pointer to a new value, and runs without the lock: two threads may both make one.
  template <class Make, class Weigh>
  std::shared_ptr<const Value> get(const std::string& key, Make make, Weigh weigh) {
    std::unique_lock lock(mutex_);
    if (const auto found = places_.find(key); found != places_.end()) {
      entries_.splice(entries_.begin(), entries_, found->second);
      return entries_.front().value;
    }
    lock.unlock();
    std::shared_ptr<const Value> value = make();
    lock.lock();
    if (places_.contains(key)) return value;
    entries_.push_front({key, value, weigh(*value)});
    places_[entries_.front().key] = entries_.begin();
    for (weight_ += entries_.front().weight; weight_ > capacity_; entries_.pop_back()) {
      weight_ -= entries_.back().weight;
      places_.erase(entries_.back().key);
    }
    return value;
  }

  template <class Make>
  std::shared_ptr<const Value> get(const std::string& key, Make make) {
    return get(key, make, [](const Value&) { return std::size_t{1}; });
  }

 private:
  struct Entry {
    std::string key;
    std::shared_ptr<const Value> value;
    std::size_t weight;
  };

  std::size_t capacity_;
  std::size_t weight_ = 0;
  std::mutex mutex_;
  std::list<Entry> entries_;  ///< The latest first.
  std::unordered_map<std::string_view, typename std::list<Entry>::iterator> places_;
};

}  // namespace mullion::server
