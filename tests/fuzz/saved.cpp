// An input is a saved index. It is given the right checksums, as a forger would, and the reserved bytes of
// its header choose the questions.

#include <algorithm>
#include <random>

#include "io/library/open.hpp"
#include "tests/fuzz/harness.hpp"
#include "tests/support/saved_bytes.hpp"

void mullion::detail::fuzz::try_input(std::string_view input) {
  if (!saved_bytes::has_table(input)) return;
  const MemoryFile file(saved_bytes::resealed(std::string(input)));
  if (detect_format(input) != Format::saved_index) return;
  const std::string path = file.path();
  question(*open_source({&path, 1}, {}, silence()), Trust::forged,
           saved_bytes::number_at(input, saved_bytes::reserved_at));
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

/// Changes one section in place, since to insert a byte would spoil all that follow it. Small sections get as
/// many turns as large ones.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  using namespace mullion::saved_bytes;
  const std::string_view file(reinterpret_cast<const char*>(data), size);
  if (!has_table(file)) return LLVMFuzzerMutate(data, size, max_size);
  std::minstd_rand random(seed);
  if (random() % 4 == 0) data[reserved_at] = static_cast<std::uint8_t>(random());
  const std::size_t entry = record_size * (random() % (table_end(file) / record_size));
  std::string_view part = entry == 0 ? std::string_view() : section_of(file, entry);
  if (part.empty()) part = file.substr(0, table_end(file));
  // Sections start with their headers.
  if (random() % 2 == 0) part = part.substr(random() % part.size() / 8 * 8);
  const std::size_t length = std::min<std::size_t>(part.size(), 8U << random() % 8);
  LLVMFuzzerMutate(data + (part.data() - file.data()), length, length);
  return size;
}
// NOLINTEND(readability-identifier-naming)
