// The races as SVG charts.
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

struct LinePanel {
  struct Line {
    std::string name;
    std::vector<double> y = {};  ///< Positive, and one for each x.
  };

  std::string title;
  std::string x_name;
  std::vector<double> x;    ///< Ascending.
  std::vector<Line> lines;  ///< Three at most.
  bool logarithmic;
};

/// The panels stand side by side.
void draw_lines(std::span<const LinePanel> panels, const std::string& path);

}  // namespace mullion::bench
