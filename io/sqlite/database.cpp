#include "io/sqlite/database.hpp"

#include <filesystem>

#include "mullion/error.hpp"

namespace mullion::detail {

Database::Database(const std::string& path, int flags, std::string name) : name_(std::move(name)) {
  sqlite3* handle = nullptr;
  // SQLite would read a relative path that starts with "file:" as a URI.
  const int result =
      sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &handle, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(result);
  sqlite3_busy_timeout(handle, 10'000);  // A tile server may be reading it.
}

void Database::check(int result) const {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) return;
  throw Error(name_ + ": " + sqlite3_errmsg(handle_.get()));
}

Statement::Statement(const Database& database, const char* sql) : database_(database) {
  sqlite3_stmt* handle = nullptr;
  database.check(sqlite3_prepare_v2(database.handle_.get(), sql, -1, &handle, nullptr));
  handle_.reset(handle);
}

bool Statement::next() {
  const int result = sqlite3_step(handle_.get());
  database_.check(result);
  return result == SQLITE_ROW;
}

std::string_view Statement::bytes(int column) const {
  const auto* const start = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
  return {start, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

void Statement::bind(int position, std::int64_t number) {
  database_.check(sqlite3_bind_int64(handle_.get(), position, number));
}

void Statement::bind(int position, std::string_view text) {
  database_.check(
      sqlite3_bind_text64(handle_.get(), position, text.data(), text.size(), SQLITE_STATIC, SQLITE_UTF8));
}

void Statement::bind(int position, std::span<const std::byte> bytes) {
  database_.check(sqlite3_bind_blob64(handle_.get(), position, bytes.data(), bytes.size(), SQLITE_STATIC));
}

}  // namespace mullion::detail
