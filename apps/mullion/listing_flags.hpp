// The flags that say how hits are written.
#pragma once

#include <string>

#include "apps/mullion/arguments.hpp"
#include "io/output/answers.hpp"

namespace mullion::cli {

FlagGroup listing_flags();

/// `path` is that of -o.
detail::Listing listing_of(const Arguments& arguments, const std::string& path);

/// The source's CRS. Refuses the flags that convert coordinates if the source is a layout.
detail::Crs crs_to_list(const Arguments& arguments, const detail::Source& source);

/// Lets --fields name a property that the hits get anyway. A field of the source with that name stays chosen.
void take_as_given(const std::string& property, const detail::Source& source, QueryOptions& options);

}  // namespace mullion::cli
