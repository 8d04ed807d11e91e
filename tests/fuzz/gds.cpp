#include "tests/fuzz/harness.hpp"

void mullion::detail::fuzz::try_input(std::string_view input) { try_layout(input, Format::gds); }
