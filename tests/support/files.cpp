#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace mullion::files {

namespace fs = std::filesystem;

TempDir::TempDir() {
  std::string pattern = fs::temp_directory_path() / "mullion-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("can't make " + pattern);
  root_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string TempDir::write(std::string_view name, std::string_view content) const {
  fs::create_directories((root_ / name).parent_path());
  std::ofstream file(root_ / name, std::ios::binary);
  if (!(file << content).flush()) throw std::runtime_error("can't write " + path(name));
  return path(name);
}

std::string read(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("can't read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return std::move(content).str();
}

std::string in_repository(std::string_view path) { return fs::path(MULLION_SOURCE_DIR) / path; }

std::string in_data(std::string_view path) { return fs::path(MULLION_DATA_DIR) / path; }

}  // namespace mullion::files
