#include "robot/explorer.h"

#include "robot/rival_explorer.h"
#include "robot/wall_explorer.h"

namespace onplan {

std::unique_ptr<Explorer> make_explorer(Exploration exploration, const Chart& chart,
                                        const Body& body) {
  if (exploration == Exploration::kWalls) return std::make_unique<WallExplorer>(chart, body);
  return std::make_unique<RivalExplorer>(chart, body);
}

}  // namespace onplan
