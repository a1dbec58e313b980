// The walk along one ray, on lengths that grow or shrink by a factor.
#pragma once

#include "algebra/deadline.hpp"
#include "core/verdict/terrain.hpp"

namespace nadir {

/// What a walk has found.
struct Descent {
  double gain = 0;    ///< How far its lowest point lies below the base. 0 if none does.
  double length = 0;  ///< Of that point.
  Vector point;
  bool is_level = true;     ///< No point differed from the base.
  bool is_endless = false;  ///< The height had not risen where the ladder ended, far out.
  double blur = 0;          ///< Where the gain is slight: a gain up to this would not have counted.
};

/// Walks outwards from the base until the height rises, so that only a point that can be reached
/// without climbing is found.
Descent walk(Terrain& terrain, const Ray& ray, const Deadline& deadline);

}  // namespace nadir
