#include "apps/bench/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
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

void save(const std::string& content, double width, double height, const std::string& path) {
  detail::OutputFile out(path);
  out.write(
      fmt::format("<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' "
                  "font-size='12'>\n"
                  "<rect width='100%' height='100%' fill='white'/>\n{}</svg>\n",
                  width, height, content));
  out.commit();
}

/// Round values that reach `greatest`: from 0 in equal steps, or the powers of ten from 1.
std::vector<double> ticks_to(double greatest, bool logarithmic) {
  double step = std::pow(10, std::floor(std::log10(greatest)) - 1);
  for (const double factor : {2.0, 2.5, 2.0, 2.0}) step *= greatest > 7 * step ? factor : 1;
  std::vector<double> ticks{logarithmic ? 1.0 : 0.0};
  while (ticks.back() < greatest) ticks.push_back(logarithmic ? 10 * ticks.back() : ticks.back() + step);
  return ticks;
}

std::string line_panel(const LinePanel& panel) {
  constexpr double axis_x = 55;
  constexpr double axis_y = 290;
  constexpr double width = 330;
  constexpr std::array colours{"#57606a", "#d9730d", "#2f6fab"};
  double greatest = 0;
  for (const auto& line : panel.lines)
    greatest = std::max(greatest, *std::max_element(line.y.begin(), line.y.end()));
  const auto x_ticks = ticks_to(panel.x.back(), false);
  const auto y_ticks = ticks_to(greatest, panel.logarithmic);
  const auto x_of = [&](double x) { return axis_x + width * x / x_ticks.back(); };
  const auto y_of = [&](double y) {
    return axis_y - 225 * (panel.logarithmic ? std::log(std::max(y, 1.0)) / std::log(y_ticks.back())
                                             : y / y_ticks.back());
  };

  std::string svg = text(12, 24, "font-size='13' font-weight='bold'", panel.title);
  svg += text(axis_x + width / 2, axis_y + 38, "text-anchor='middle'", panel.x_name);
  for (const double x : x_ticks)
    svg += text(x_of(x), axis_y + 18, "text-anchor='middle' fill='#57606a'", fmt::format("{}", x));
  for (const double y : y_ticks) {
    svg += fmt::format("<path d='M{} {:.1f}h{}' stroke='#d0d7de'/>\n", axis_x, y_of(y), width);
    svg += text(axis_x - 6, y_of(y) + 4, "text-anchor='end' fill='#57606a'", fmt::format("{}", y));
  }
  for (std::size_t i = 0; i < panel.lines.size(); ++i) {
    const double key = axis_x + 105 * static_cast<double>(i);
    std::string path = fmt::format("M{} 43h20M", key);
    for (std::size_t at = 0; at < panel.x.size(); ++at)
      path += fmt::format(" {:.1f} {:.1f}", x_of(panel.x[at]), y_of(panel.lines[i].y[at]));
    svg += fmt::format("<path d='{}' fill='none' stroke='{}' stroke-width='2'/>\n", path, colours.at(i));
    svg += text(key + 25, 47, "", panel.lines[i].name);
  }
  return svg;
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

  std::string svg = text(12, 26, "font-size='15' font-weight='bold'",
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
  save(svg, 750, bottom + 26, path);
}

void draw_lines(std::span<const LinePanel> panels, const std::string& path) {
  constexpr double width = 410;
  std::string svg;
  for (std::size_t i = 0; i < panels.size(); ++i)
    svg += fmt::format("<g transform='translate({})'>\n{}</g>\n", width * static_cast<double>(i),
                       line_panel(panels[i]));
  save(svg, width * static_cast<double>(panels.size()), 340, path);
}

}  // namespace mullion::bench
