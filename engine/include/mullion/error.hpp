// What Mullion throws. Every message is fit to show to a user.
#pragma once

#include <stdexcept>

namespace mullion {

/// The base of the errors below, and itself a failure that is neither, such as a failed write.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Data that can't be used: a missing, foreign or damaged file, or a coordinate that isn't finite.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A request that makes no sense, such as an unknown layer or a window with its corners swapped.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace mullion
