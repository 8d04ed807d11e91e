// The window race as an SVG bar chart.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace mullion::bench {

struct ChartPanel {
  std::string workload;
  std::vector<double> ratios;  ///< One for each of `window_classes()`.
};

void draw_chart(std::span<const ChartPanel> panels, const std::string& path);

}  // namespace mullion::bench
