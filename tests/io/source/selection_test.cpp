#include <gtest/gtest.h>

#include "io/library/open.hpp"
#include "tests/support/files.hpp"

namespace mullion::detail {
namespace {

TEST(Selection, NumbersFeaturesAcrossLayersAndBeforeTheFilter) {
  const files::TempDir dir;
  const std::vector<std::string> paths = {dir.write("a.csv", "x,y,n\n0,0,1\n0,0,0\n"),
                                          dir.write("b.csv", "x,y,n,other\n,,1,\n0,0,1,\n0,0,1,\n")};
  Reporter quiet;
  const auto source = open_source(paths, {}, quiet);
  const auto selection = source->select({.where = "n = 1"});
  std::vector<std::uint64_t> positions;
  const HitSink note = [&](const Hit& hit) {
    positions.push_back(hit.position);
    return hit.position != 3;
  };
  selection->visit({{0, 0}, {1, 1}}, note);
  selection->visit_from(1, note);
  selection->visit_from(4, note);
  selection->visit_from(9, note);
  EXPECT_EQ(positions, (std::vector<std::uint64_t>{0, 3, 2, 3, 4}));
}

}  // namespace
}  // namespace mullion::detail
