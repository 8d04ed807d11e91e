#include "io/gdal/confinement.hpp"

#include <cpl_conv.h>
#include <sqlite3.h>

#include <algorithm>
#include <climits>
#include <cstring>

#include "io/maps/crs_vetting.hpp"

namespace mullion::detail {
namespace {

// Reading a table takes about a step for each cell, and a cell at least a byte.
constexpr std::int64_t least_steps = 10'000'000;
constexpr std::int64_t steps_per_byte = 50;
constexpr int steps_between_checks = 1000;

thread_local DatabaseConfinement* current = nullptr;

}  // namespace

ScopedOption::ScopedOption(const char* name, const std::string& value) : name_(name) {
  if (const char* const earlier = CPLGetThreadLocalConfigOption(name, nullptr)) earlier_ = earlier;
  CPLSetThreadLocalConfigOption(name, value.c_str());
}

ScopedOption::~ScopedOption() {
  CPLSetThreadLocalConfigOption(name_, earlier_ ? earlier_->c_str() : nullptr);
}

DatabaseConfinement::DatabaseConfinement(std::uint64_t file_size)
    : file_size_(file_size),
      steps_left_(least_steps + steps_per_byte * static_cast<std::int64_t>(file_size)) {
  // GDAL runs queries before it hands out the connection. SQLite ignores a second registration.
  sqlite3_auto_extension(reinterpret_cast<void (*)()>(on_open));
  current = this;
}

DatabaseConfinement::~DatabaseConfinement() { current = nullptr; }

int DatabaseConfinement::on_open(sqlite3* database, char** /*error*/, const void* /*routines*/) {
  if (current == nullptr) return SQLITE_OK;
  const char* const path = sqlite3_db_filename(database, "main");
  if (!current->path_) current->path_ = path;
  if (current->path_ != path) return SQLITE_OK;  // PROJ's own database.
  sqlite3_progress_handler(database, steps_between_checks, on_progress, nullptr);
  sqlite3_trace_v2(database, SQLITE_TRACE_ROW, on_row, nullptr);
  sqlite3_limit(database, SQLITE_LIMIT_LENGTH,
                static_cast<int>(std::clamp<std::uint64_t>(current->file_size_, 1 << 20, INT_MAX)));
  return SQLITE_OK;
}

int DatabaseConfinement::on_progress(void* /*unused*/) {
  if (current == nullptr) return 0;
  current->steps_left_ -= steps_between_checks;
  if (current->steps_left_ >= 0) return 0;
  current->refusal_ =
      "a view takes far more work than a file of this size can need; if it is sound, copy it to a table with "
      "ogr2ogr";
  return 1;
}

// GDAL fetches all rows before it looks at one, so an interruption keeps this one from it.
int DatabaseConfinement::on_row(unsigned /*event*/, void* /*unused*/, void* statement, void* /*nothing*/) {
  auto* const query = static_cast<sqlite3_stmt*>(statement);
  const char* const sql = sqlite3_sql(query);
  if (current == nullptr || sql == nullptr || std::strstr(sql, "FROM gpkg_spatial_ref_sys") == nullptr)
    return 0;
  for (int i = 0; i < sqlite3_column_count(query); ++i) {
    const auto* const text = reinterpret_cast<const char*>(sqlite3_column_text(query, i));
    if (text == nullptr || !names_a_file(text)) continue;
    current->refusal_ = crs_names_a_file;
    sqlite3_interrupt(sqlite3_db_handle(query));
  }
  return 0;
}

}  // namespace mullion::detail
