#include "apps/bench/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apps/bench/windows.hpp"
#include "io/files/output_file.hpp"

namespace mullion::bench {
namespace {

constexpr double left = 170;
constexpr double plot_width = 520;
constexpr double top = 50;
constexpr double row_height = 17;
constexpr double panel_gap = 14;

std::string text(double x, double y, std::string_view attributes, std::string_view content) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", x, y, attributes, content);
}

}  // namespace

void draw_chart(std::span<const ChartPanel> panels, const std::string& path) {
  double greatest = 100;
  for (const ChartPanel& panel : panels) {
    greatest = std::max(greatest, *std::max_element(panel.ratios.begin(), panel.ratios.end()));
  }
  const auto x_of = [&](double ratio) {
    return left + plot_width * std::log(std::max(ratio, 1.0)) / std::log(greatest);
  };
  const double panel_height = row_height * static_cast<double>(window_classes().size()) + panel_gap;
  const double bottom = top + panel_height * static_cast<double>(panels.size());

  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='750' height='{}' font-family='sans-serif' "
      "font-size='12'>\n"
      "<rect width='100%' height='100%' fill='white'/>\n",
      bottom + 26);
  svg += text(12, 26, "font-size='15' font-weight='bold'",
              "Times faster than the faster of Boost's and GEOS's R-trees (log scale)");
  for (const double tick : {1, 3, 10, 30, 100}) {
    svg += fmt::format("<path d='M{:.1f} {}V{}' stroke='#d0d7de'/>\n", x_of(tick), top - 6, bottom - 6);
    svg += text(x_of(tick), bottom + 10, "text-anchor='middle' fill='#57606a'", fmt::format("{}×", tick));
  }
  double y = top;
  for (const ChartPanel& panel : panels) {
    svg += text(12, y + 11, "font-weight='bold'", panel.workload);
    for (std::size_t i = 0; i < panel.ratios.size(); ++i, y += row_height) {
      const double end = x_of(panel.ratios[i]);
      svg += text(left - 8, y + 11, "text-anchor='end'", window_classes()[i].name);
      svg += fmt::format("<rect x='{}' y='{}' width='{:.1f}' height='13' fill='#2f6fab'/>\n", left, y,
                         end - left);
      svg += text(end + 5, y + 11, "", fmt::format("{:.1f}×", panel.ratios[i]));
    }
    y += panel_gap;
  }
  detail::OutputFile out(path);
  out.write(svg + "</svg>\n");
  out.commit();
}

}  // namespace mullion::bench
