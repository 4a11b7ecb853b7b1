// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FLOOR_PLAN_H
#define TSCH_FLOOR_PLAN_H

#include "ns3/vector.h"

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::tsch
{

/// A straight wall, without thickness.
struct Wall
{
    Vector2D from;     ///< one end, in metres
    Vector2D to;       ///< the other end
    double lossDb;     ///< of a path that crosses it
    double floor{NAN}; ///< the only floor on which it stands; not a number for all
};

namespace detail
{

/// Finds the walls and floors between two places.
class FloorPlan
{
  public:
    /// @param walls of all floors
    /// @param floorHeightM unset where there is one floor
    /// @param thicknessM within which parallel lines are the faces of one wall
    FloorPlan(std::vector<Wall> walls, std::optional<double> floorHeightM, double thicknessM);

    const std::vector<Wall>& GetWalls() const
    {
        return m_walls;
    }

    /// @return the floor at a height, counted from 0
    int GetFloor(double z) const;

    /**
     * A path through a corner or a wall's end passes just beside it, on the side that loses less.
     * A wall on which either place lies is not crossed.
     * @return the indices of the walls that a straight path crosses
     */
    std::vector<uint32_t> FindCrossed(const Vector& a, const Vector& b) const;

    double SumLossDb(const std::vector<uint32_t>& walls) const;

  private:
    /// Where a path meets a wall.
    struct Crossing
    {
        double metres; ///< along the path, seen from above
        uint32_t wall; ///< its index
    };

    /// Calls a function with each cell of the grid that a segment touches.
    template <typename Visit>
    void VisitCells(Vector2D a, Vector2D b, Visit visit) const;

    /// @return the walls of these crossings, with one for all the faces of a thick wall
    std::vector<uint32_t> MergeFaces(std::vector<Crossing>& crossings,
                                     const Vector2D& direction) const;

    std::vector<Wall> m_walls;                  ///< of all floors
    std::optional<double> m_floorHeightM;       ///< unset where there is one floor
    double m_thicknessM;                        ///< of the thickest wall
    Vector2D m_corner;                          ///< of the grid, with the lowest x and y
    double m_cellM{1};                          ///< the side of a cell
    int m_side{1};                              ///< cells in a row or column
    std::vector<std::vector<uint32_t>> m_cells; ///< the walls that touch each cell, row by row
    mutable std::vector<uint64_t>
        m_lastTested;            ///< by wall, the path that was last tested against it
    mutable uint64_t m_paths{0}; ///< that have been tested
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FLOOR_PLAN_H
