// Checking what an error says as well as its type.
#pragma once

#include <gtest/gtest.h>

#include <string_view>

namespace mullion {

inline testing::AssertionResult has_text(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in: " << text;
}

/// EXPECT_TRUE(fails_with<InputError>([&] { open(path); }, "truncated"));
template <class Expected, class Action>
testing::AssertionResult fails_with(Action action, std::string_view part) {
  try {
    action();
  } catch (const Expected& error) {
    return has_text(error.what(), part);
  }
  return testing::AssertionFailure() << "nothing was thrown, in place of \"" << part << '"';
}

}  // namespace mullion
