// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-coverage.h"

#include <algorithm>
#include <map>
#include <ranges>

namespace ns3::tsch
{

namespace detail
{

void
ReportCoverage(const Network& network, const LinkBudget& budget, ResultTables& tables)
{
    constexpr int STEPS = 60; // along the longer side
    constexpr size_t MOST_FLOORS = 8;
    constexpr size_t NEAREST = 24; // relays that are tried from each place
    const FloorPlan& plan = budget.GetPremises()->GetPlan();
    const auto [left, right] = std::ranges::minmax(network.positions, {}, &Vector::x);
    const auto [bottom, top] = std::ranges::minmax(network.positions, {}, &Vector::y);
    Vector2D low(left.x, bottom.y);
    Vector2D high(right.x, top.y);
    const double reachM =
        std::max({high.x - low.x, high.y - low.y, 20.0}); // of the picture, beyond the nodes
    for (const Wall& wall : plan.GetWalls())
    {
        low = {std::max(std::min({low.x, wall.from.x, wall.to.x}), left.x - reachM),
               std::max(std::min({low.y, wall.from.y, wall.to.y}), bottom.y - reachM)};
        high = {std::min(std::max({high.x, wall.from.x, wall.to.x}), right.x + reachM),
                std::min(std::max({high.y, wall.from.y, wall.to.y}), top.y + reachM)};
    }
    const double stepM = std::max({high.x - low.x, high.y - low.y, 1.0}) / STEPS;

    std::map<int, std::vector<double>> heights; // by floor
    std::vector<uint32_t> relays;
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        heights[plan.GetFloor(network.positions[node].z)].push_back(network.positions[node].z);
        if (!network.IsGateway(node) && network.MayRelay(node) && network.parents[node] != NO_NODE)
        {
            relays.push_back(node);
        }
    }
    // The further node has the radio's own power and chip, and needs both directions.
    auto getMarginDb = [&](const Vector& place, uint32_t node) {
        const LinkBudget::NodeRadio radio = budget.GetNodeRadio(node);
        return std::round(10 * (budget.GetUsualGainDb(place, network.positions[node]) +
                                radio.antennaGainDb +
                                std::min(budget.GetTxPowerDbm() - radio.sensitivityDbm,
                                         radio.txPowerDbm - budget.GetSensitivityDbm()))) /
               10;
    };
    const size_t tried = std::min(NEAREST, relays.size());
    for (auto& [floor, own] : heights | std::views::take(MOST_FLOORS))
    {
        std::ranges::sort(own);
        for (double x = low.x - 1.5 * stepM; x < high.x + 2 * stepM; x += stepM)
        {
            for (double y = low.y - 1.5 * stepM; y < high.y + 2 * stepM; y += stepM)
            {
                const Vector place(x, y, own[own.size() / 2]);
                double gatewayDb = -HUGE_VAL;
                for (uint32_t node = 0; node < network.gateways; ++node)
                {
                    gatewayDb = std::max(gatewayDb, getMarginDb(place, node));
                }
                std::ranges::nth_element(relays, relays.begin() + tried, {}, [&](uint32_t node) {
                    return CalculateDistanceSquared(place, network.positions[node]);
                });
                double bestDb = gatewayDb;
                for (uint32_t node : relays | std::views::take(tried))
                {
                    bestDb = std::max(bestDb, getMarginDb(place, node));
                }
                tables.AddRow("coverage",
                              {{"floor", floor},
                               {"x", std::round(1e3 * x) / 1e3},
                               {"y", std::round(1e3 * y) / 1e3},
                               {"gateway_db", gatewayDb},
                               {"best_db", bestDb}});
            }
        }
    }
}

} // namespace detail

} // namespace ns3::tsch
