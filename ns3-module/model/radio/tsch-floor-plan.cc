// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-floor-plan.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ns3::tsch
{

namespace detail
{

namespace
{

constexpr double ON_LINE_M = 1e-3; ///< nearer than this, a point lies on a line

double
Cross(const Vector2D& a, const Vector2D& b)
{
    return a.x * b.y - a.y * b.x;
}

Vector2D
GetDirection(const Vector2D& from, const Vector2D& to)
{
    const double length = CalculateDistance(from, to);
    return {(to.x - from.x) / length, (to.y - from.y) / length};
}

/// @return 1 to the left of a line, -1 to its right and 0 on it
int
GetSide(double metresLeft)
{
    return (metresLeft > ON_LINE_M) - (metresLeft < -ON_LINE_M);
}

} // namespace

template <typename Visit>
void
FloorPlan::VisitCells(Vector2D a, Vector2D b, Visit visit) const
{
    constexpr double SLACK_M = 2 * ON_LINE_M;
    auto index = [this](double metres) {
        return static_cast<int>(std::clamp(metres / m_cellM, 0.0, m_side - 1.0));
    };
    std::tie(a, b) = std::pair((a.x <= b.x ? a : b) - m_corner, (a.x <= b.x ? b : a) - m_corner);
    for (int column = index(a.x - SLACK_M); column <= index(b.x + SLACK_M); ++column)
    {
        auto yAt = [&](double x, double ifUpright) {
            return a.x == b.x ? ifUpright
                              : std::lerp(a.y, b.y, std::clamp((x - a.x) / (b.x - a.x), 0.0, 1.0));
        };
        const double left = yAt(column * m_cellM - SLACK_M, a.y);
        const double right = yAt((column + 1) * m_cellM + SLACK_M, b.y);
        for (int row = index(std::min(left, right) - SLACK_M);
             row <= index(std::max(left, right) + SLACK_M);
             ++row)
        {
            visit(row * m_side + column);
        }
    }
}

FloorPlan::FloorPlan(std::vector<Wall> walls, std::optional<double> floorHeightM, double thicknessM)
    : m_walls(std::move(walls)),
      m_floorHeightM(floorHeightM),
      m_thicknessM(thicknessM),
      m_corner(HUGE_VAL, HUGE_VAL),
      m_lastTested(m_walls.size())
{
    Vector2D far(-HUGE_VAL, -HUGE_VAL);
    for (const Wall& wall : m_walls)
    {
        m_corner = {std::min({m_corner.x, wall.from.x, wall.to.x}),
                    std::min({m_corner.y, wall.from.y, wall.to.y})};
        far = {std::max({far.x, wall.from.x, wall.to.x}),
               std::max({far.y, wall.from.y, wall.to.y})};
    }
    m_side = std::clamp<int>(std::sqrt(m_walls.size()) / 2, 1, 128);
    m_cellM = std::max({far.x - m_corner.x, far.y - m_corner.y, 1.0}) / m_side;
    m_cells.resize(m_side * m_side);
    for (uint32_t index = 0; index < m_walls.size(); ++index)
    {
        if (const Wall& wall = m_walls[index]; CalculateDistance(wall.from, wall.to) > 0)
        {
            VisitCells(wall.from, wall.to, [&](size_t cell) { m_cells[cell].push_back(index); });
        }
    }
}

int
FloorPlan::GetFloor(double z) const
{
    return m_floorHeightM ? std::floor((z + ON_LINE_M) / *m_floorHeightM) : 0;
}

std::vector<uint32_t>
FloorPlan::FindCrossed(const Vector& a, const Vector& b) const
{
    if (std::tie(b.x, b.y) < std::tie(a.x, a.y))
    {
        return FindCrossed(b, a); // so that both ways agree to the last bit
    }
    const Vector2D start(a.x, a.y);
    const Vector2D end(b.x, b.y);
    const double length = CalculateDistance(start, end);
    if (m_walls.empty() || length < ON_LINE_M)
    {
        return {};
    }
    const Vector2D direction = GetDirection(start, end);
    std::vector<Crossing> onLeft;
    std::vector<Crossing> onRight;
    auto test = [&](uint32_t index) {
        const Wall& wall = m_walls[index];
        const int fromSide = GetSide(Cross(direction, wall.from - start));
        const int toSide = GetSide(Cross(direction, wall.to - start));
        if (fromSide == toSide)
        {
            return;
        }
        const Vector2D along = GetDirection(wall.from, wall.to);
        const double before = Cross(along, start - wall.from);
        const double after = Cross(along, end - wall.from);
        const double share = before / (before - after);
        if (GetSide(before) * GetSide(after) >= 0 ||
            !(std::isnan(wall.floor) || wall.floor == GetFloor(std::lerp(a.z, b.z, share))))
        {
            return;
        }
        if (std::max(fromSide, toSide) > 0)
        {
            onLeft.push_back({share * length, index});
        }
        if (std::min(fromSide, toSide) < 0)
        {
            onRight.push_back({share * length, index});
        }
    };
    ++m_paths;
    VisitCells(start, end, [&](size_t cell) {
        for (uint32_t index : m_cells[cell])
        {
            if (std::exchange(m_lastTested[index], m_paths) != m_paths)
            {
                test(index);
            }
        }
    });
    const std::vector<uint32_t> left = MergeFaces(onLeft, direction);
    const std::vector<uint32_t> right = MergeFaces(onRight, direction);
    return SumLossDb(left) <= SumLossDb(right) ? left : right;
}

std::vector<uint32_t>
FloorPlan::MergeFaces(std::vector<Crossing>& crossings, const Vector2D& direction) const
{
    constexpr double PARALLEL_SINE = 0.1; // of about 6 degrees, which allows for curved walls
    std::ranges::sort(crossings, {}, [](const Crossing& each) {
        return std::pair(each.metres, each.wall);
    });
    std::vector<uint32_t> walls;
    std::vector<std::pair<double, Vector2D>> firstFaces; // each one's place and direction
    for (const auto& [metres, index] : crossings)
    {
        const Vector2D along = GetDirection(m_walls[index].from, m_walls[index].to);
        const auto same = std::ranges::find_if(firstFaces, [&](const auto& face) {
            return std::abs(Cross(along, face.second)) < PARALLEL_SINE &&
                   (metres - face.first) * std::abs(Cross(along, direction)) <=
                       m_thicknessM + ON_LINE_M;
        });
        if (same == firstFaces.end())
        {
            firstFaces.emplace_back(metres, along);
            walls.push_back(index);
        }
        else if (uint32_t& kept = walls[same - firstFaces.begin()];
                 m_walls[index].lossDb > m_walls[kept].lossDb)
        {
            kept = index;
        }
    }
    return walls;
}

double
FloorPlan::SumLossDb(const std::vector<uint32_t>& walls) const
{
    double sum = 0;
    for (uint32_t index : walls)
    {
        sum += m_walls[index].lossDb;
    }
    return sum;
}

} // namespace detail

} // namespace ns3::tsch
