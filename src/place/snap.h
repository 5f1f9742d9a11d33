// Takes a placement that a person has made to the best fit near it.
#pragma once

#include "place/layout.h"
#include "place/refine.h"

namespace onplan {

/// Looks about a metre round, and farther for a large capture. Of the options, only the numbers
/// and what is known of the scale count: the person has overruled the hints.
Refined snap(const Plan& plan, const Evidence& evidence, const Marks& marks, const Layout& layout,
             PlaceOptions options);

/// What a layout is taken to mean. A bare path stays exactly as it was laid. A capture that sees
/// walls settles on those that it touches, as no hand is steady enough to measure them.
Refined settle(const Plan& plan, const Evidence& evidence, const Marks& marks, const Layout& layout,
               const PlaceOptions& options);

}  // namespace onplan
