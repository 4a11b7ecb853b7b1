// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-premises.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-mapped-file.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-path-fading.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Premises);

TypeId
Premises::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Premises")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<Premises>()
            .AddAttribute("Walls",
                          "A file with six doubles for each wall, in the order of struct Wall",
                          StringValue(""),
                          MakeStringAccessor(&Premises::m_wallsFile),
                          MakeStringChecker())
            .AddAttribute("WallThickness",
                          "Parallel lines within this distance are the faces of one wall [m]",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&Premises::m_thicknessM),
                          MakeDoubleChecker<double>(0, 5))
            .AddAttribute("FloorHeight",
                          "From one floor to the next, where floor 0 starts at a height of 0; by "
                          "default there is one floor [m]",
                          NumbersValue(),
                          MakeNumbersAccessor(&Premises::m_floorHeightM),
                          MakeRealsChecker(Shape::OPTIONAL, 1, 100))
            .AddAttribute("FloorLoss",
                          "Of each floor that a path crosses [dB]",
                          DoubleValue(18.3),
                          MakeDoubleAccessor(&Premises::m_floorLossDb),
                          MakeDoubleChecker<double>(0, 200))
            .AddAttribute(
                "Clutter",
                "Loss for each metre, in dB, of walls and machines that the plan does not show",
                DoubleValue(0),
                MakeDoubleAccessor(&Premises::m_clutterDbPerM),
                MakeDoubleChecker<double>(0, 10))
            .AddAttribute(
                "Survey",
                "A file with 22 doubles for each measured path: two places and 16 gains in dB",
                StringValue(""),
                MakeStringAccessor(&Premises::m_surveyFile),
                MakeStringChecker())
            .AddAttribute("ShadowMap",
                          "A file with the doubles of a ShadowMap",
                          StringValue(""),
                          MakeStringAccessor(&Premises::m_shadowMapFile),
                          MakeStringChecker());
    return tid;
}

void
Premises::AddWall(const Wall& wall)
{
    NS_ABORT_MSG_IF(m_plan, "Add walls before the network is laid out");
    m_walls.push_back(wall);
}

void
Premises::AddMeasured(const Vector& a, const Vector& b, const PerChannel<double>& gainsDb)
{
    Measured& measured = m_measured[GetPathSeed(0, a, b)];
    measured.bestDb = std::ranges::max(gainsDb.values);
    for (uint8_t channel : ChannelSet::All())
    {
        measured.fades[channel] = FromDb(gainsDb[channel] - measured.bestDb);
    }
    m_measuredGains.emplace_back(CalculateDistance(a, b), measured.bestDb);
}

void
Premises::Configure()
{
    if (m_plan)
    {
        return;
    }
    if (!m_wallsFile.empty())
    {
        const detail::MappedFile file(m_wallsFile, "site.walls");
        for (const auto& row : file.View<std::array<double, 6>>())
        {
            AddWall({{row[0], row[1]}, {row[2], row[3]}, row[4], row[5]});
        }
    }
    if (!m_surveyFile.empty())
    {
        const detail::MappedFile file(m_surveyFile, "site.survey");
        for (const auto& row : file.View<std::array<double, 6 + CHANNEL_COUNT>>())
        {
            PerChannel<double> gainsDb;
            std::copy_n(row.begin() + 6, CHANNEL_COUNT, gainsDb.values.begin());
            AddMeasured({row[0], row[1], row[2]}, {row[3], row[4], row[5]}, gainsDb);
        }
    }
    if (!m_shadowMapFile.empty())
    {
        m_shadowMap.emplace(detail::MappedFile(m_shadowMapFile, "site.survey").View<double>());
    }
    m_plan.emplace(std::move(m_walls), m_floorHeightM, m_thicknessM);
}

double
Premises::GetLossDb(const Vector& a, const Vector& b) const
{
    constexpr size_t MOST_KEPT = 1 << 18;
    const double otherDb = m_clutterDbPerM * CalculateDistance(a, b) +
                           m_floorLossDb * std::abs(m_plan->GetFloor(a.z) - m_plan->GetFloor(b.z));
    if (m_plan->GetWalls().empty())
    {
        return otherDb;
    }
    if (m_lossesDb.size() >= MOST_KEPT)
    {
        m_lossesDb.clear();
    }
    const auto [known, isNew] = m_lossesDb.try_emplace(GetPathSeed(0, a, b));
    if (isNew)
    {
        known->second = m_plan->SumLossDb(m_plan->FindCrossed(a, b));
    }
    return known->second + otherDb;
}

const Premises::Measured*
Premises::FindMeasured(const Vector& a, const Vector& b) const
{
    const auto found =
        m_measured.empty() ? m_measured.end() : m_measured.find(GetPathSeed(0, a, b));
    return found == m_measured.end() ? nullptr : &found->second;
}

std::vector<std::string>
Premises::GetWarnings(const std::vector<Vector>& positions) const
{
    std::vector<std::string> warnings;
    auto isBehindWall = [&](const Vector& place) {
        return !m_plan->FindCrossed(positions[0], place).empty();
    };
    if (!m_plan->GetWalls().empty() && std::ranges::none_of(positions, isBehindWall))
    {
        warnings.push_back("no wall lies between the gateway and any node; check that the walls "
                           "and the positions have the same origin and unit");
    }
    const auto [lowest, highest] = std::ranges::minmax(positions, {}, &Vector::z);
    if (m_floorHeightM && m_plan->GetFloor(lowest.z) == m_plan->GetFloor(highest.z))
    {
        warnings.push_back(Concat("all nodes are on floor ",
                                  m_plan->GetFloor(lowest.z),
                                  "; give them heights above floor 0, as z"));
    }
    std::set<int> walled;
    for (const Wall& wall : m_plan->GetWalls())
    {
        if (!std::isnan(wall.floor))
        {
            walled.insert(wall.floor);
        }
    }
    std::set<int> occupied;
    for (const Vector& place : positions)
    {
        occupied.insert(m_plan->GetFloor(place.z));
    }
    const auto bare =
        std::ranges::find_if(occupied, [&](int floor) { return !walled.contains(floor); });
    const auto empty =
        std::ranges::find_if(walled, [&](int floor) { return !occupied.contains(floor); });
    if (bare != occupied.end() && empty != walled.end())
    {
        warnings.push_back(
            Concat("floor ",
                   *bare,
                   " has nodes and no walls of its own, and floor ",
                   *empty,
                   " has walls and no nodes; check that both count the floors from 0"));
    }
    return warnings;
}

} // namespace ns3::tsch
