// What the page is given to draw, and the layouts that it gives back. web/studio/api.js has their
// types.
#pragma once

#include "report/page_frame.h"
#include "studio/corrections.h"

namespace onplan {

Json scene_json(const Survey& survey, const Corrections& corrections,
                std::span<const Frame> frames);

Json layout_json(const Layout& layout, const PageFrame& on_page);
Layout layout_from(const Json& json, const PageFrame& on_page);

}  // namespace onplan
