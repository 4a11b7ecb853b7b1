// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-single-offset-scheduler.h"

#include "ns3/tsch-config-error.h"

#include <cmath>
#include <queue>
#include <ranges>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(SingleOffsetScheduler);

TypeId
SingleOffsetScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::SingleOffsetScheduler")
            .SetParent<Scheduler>()
            .SetGroupName("Tsch")
            .AddConstructor<SingleOffsetScheduler>()
            .AddAttribute("CellsPerLink",
                          "Most cells that a link gets; by default as many as fit",
                          NumbersValue(),
                          MakeNumbersAccessor(&SingleOffsetScheduler::m_cellsPerLink),
                          MakeIntegersChecker(Shape::OPTIONAL, 1, 65535));
    return tid;
}

double
SingleOffsetScheduler::GetBlockedTraffic(const CellGrid& grid,
                                         const Demand& demand,
                                         const Cell& cell)
{
    const Network& network = demand.network;
    auto bothWays = [&](uint32_t node) {
        return demand.traffic[node] + demand.traffic[node + network.GetSize()];
    };
    const uint32_t lower = GetLink(network, cell) % network.GetSize();
    const uint32_t upper = network.parents[lower];
    double traffic = 0;
    for (uint32_t end : {lower, upper})
    {
        for (uint32_t child : demand.children[end])
        {
            traffic += grid.FindCell(cell.slot, child) ? 0 : bothWays(child);
        }
    }
    if (!network.IsGateway(upper) && !grid.FindCell(cell.slot, network.parents[upper]))
    {
        traffic += bothWays(upper);
    }
    return traffic;
}

uint32_t
SingleOffsetScheduler::GetLink(const Network& network, const Cell& cell)
{
    return network.parents[cell.sender] == cell.receiver ? cell.sender
                                                         : cell.receiver + network.GetSize();
}

std::vector<double>
SingleOffsetScheduler::CountTraffic(const Network& network,
                                    const std::vector<uint32_t>& sources,
                                    const std::vector<uint32_t>& sinks)
{
    const uint32_t nodes = network.GetSize();
    std::vector<double> traffic(2 * nodes);
    for (uint32_t source : sources)
    {
        ++traffic[source];
    }
    for (uint32_t sink : sinks)
    {
        ++traffic[sink + nodes];
    }
    const std::vector<uint32_t> order = network.GetTopDownOrder();
    for (size_t i = order.size() - 1; i >= network.gateways; --i)
    {
        traffic[network.parents[order[i]]] += traffic[order[i]];
        traffic[network.parents[order[i]] + nodes] += traffic[order[i] + nodes];
    }
    return traffic;
}

bool
SingleOffsetScheduler::Place(CellGrid& grid,
                             const Demand& demand,
                             uint32_t link,
                             bool mayClash) const
{
    std::optional<Cell> best;
    std::pair<double, size_t> lowestCost{HUGE_VAL, 0};
    for (uint32_t slot = 0; slot < GetLength() && lowestCost > std::pair<double, size_t>(); ++slot)
    {
        const uint32_t child = link % demand.network.GetSize();
        Cell cell{slot, child, demand.network.parents[child], 0, 0};
        if (link != child)
        {
            std::swap(cell.sender, cell.receiver);
        }
        if (grid.FindCell(slot, cell.sender) || grid.FindCell(slot, cell.receiver))
        {
            continue;
        }
        // Links that take all they can get are packed, so that busy ones keep their share; capped
        // ones spread out, for more offsets each. Neither depends on the radio, so radios can be
        // compared.
        const std::pair cost{m_cellsPerLink ? 0 : GetBlockedTraffic(grid, demand, cell),
                             grid.FindCellsNear(cell, demand.network.neighbors).size()};
        if (cost >= lowestCost)
        {
            continue;
        }
        const OffsetSet held = grid.GetOffsets(grid.FindRivals(cell));
        const OffsetSet free =
            demand.hopping.GetAllOffsets() &
            ~(mayClash ? held : demand.hopping.GetClashing(slot, GetLength(), held));
        if (free != 0)
        {
            cell.firstOffset = std::countr_zero(free);
            cell.offsets = 1U << cell.firstOffset;
            best = cell;
            lowestCost = cost;
        }
    }
    if (best)
    {
        grid.Add(*best);
    }
    return best.has_value();
}

void
SingleOffsetScheduler::Fill(CellGrid& grid,
                            const Network& network,
                            const std::vector<uint32_t>& sources) const
{
    const uint32_t nodes = network.GetSize();
    const Demand demand{network,
                        GetHopping(),
                        network.GetChildren(),
                        CountTraffic(network, sources, grid.GetSinks())};
    const std::vector<double>& traffic = demand.traffic;
    std::vector<uint32_t> marked = sources;
    marked.insert(marked.end(), grid.GetSinks().begin(), grid.GetSinks().end());
    const std::vector<uint32_t> ranks = network.Rank(marked);

    // From the top down a link's lower end is still free, so only its upper end's slots are taken.
    std::vector<uint32_t> links;
    std::vector<uint32_t> degrees(nodes);
    for (uint32_t node : network.GetTopDownOrder(ranks) | std::views::drop(network.gateways))
    {
        for (uint32_t link : {node, node + nodes})
        {
            if (link == node || traffic[link] > 0)
            {
                links.push_back(link);
                ++degrees[node];
                ++degrees[network.parents[node]];
            }
        }
    }
    for (uint32_t node = 0; node < nodes; ++node)
    {
        if (degrees[node] > GetLength())
        {
            throw ConfigError("schedule.slotframe",
                              "node ",
                              network.names[node],
                              " has ",
                              degrees[node],
                              grid.GetSinks().empty() ? " links"
                                                      : " links, counting both directions,",
                              " and one radio, so it needs a slotframe of at least ",
                              degrees[node],
                              " slots, not ",
                              GetLength());
        }
    }
    for (uint32_t link : links)
    {
        if (!Place(grid, demand, link, false) && !Place(grid, demand, link, true))
        {
            throw ConfigError("schedule.slotframe",
                              "no slot has an offset left for node ",
                              network.names[link % nodes],
                              "; use a longer slotframe or hopping sequence");
        }
    }

    // The next cell goes to the link with the most traffic for each cell that it has.
    std::vector<uint32_t> cells(2 * nodes, 1);
    std::priority_queue<std::tuple<double, uint32_t, uint32_t>> claims; // traffic, rank, link
    for (uint32_t link : links)
    {
        claims.emplace(traffic[link], ranks[link % nodes], link);
    }
    while (!claims.empty())
    {
        const uint32_t link = std::get<2>(claims.top());
        claims.pop();
        if (cells[link] < m_cellsPerLink.value_or(GetLength()) && Place(grid, demand, link, false))
        {
            claims.emplace(traffic[link] / ++cells[link], ranks[link % nodes], link);
        }
    }
}

} // namespace ns3::tsch
