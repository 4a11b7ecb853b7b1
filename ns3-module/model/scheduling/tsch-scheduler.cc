// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-scheduler.h"

#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Scheduler);

TypeId
Scheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Scheduler")
            .SetParent<SchedulingFunction>()
            .SetGroupName("Tsch")
            .AddAttribute("Slotframe",
                          "Length of the slotframe [slots]",
                          UintegerValue(8),
                          MakeUintegerAccessor(&Scheduler::m_length),
                          MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute(
                "Hopping",
                "The hopping sequence, in which channels may repeat; its length is the number of "
                "offsets, up to 16",
                GetDefaultHopping(),
                MakeNumbersAccessor(&Scheduler::m_hopping),
                MakeIntegersChecker(Shape::LIST, FIRST_CHANNEL, LAST_CHANNEL));
    return tid;
}

Ptr<Slotframe>
Scheduler::Build(const Network& network,
                 const Adjacency& reach,
                 const std::vector<uint32_t>& sources) const
{
    return Build(network, reach, sources, {});
}

Ptr<Slotframe>
Scheduler::Build(const Network& network,
                 const Adjacency& reach,
                 const std::vector<uint32_t>& sources,
                 const std::vector<uint32_t>& sinks) const
{
    CellGrid grid(reach, sinks);
    Fill(grid, network, sources);
    const HoppingSequence hopping = GetHopping();
    uint32_t clashes = 0;
    if (hopping.GetAllChannels().GetSize() < hopping.GetLength())
    {
        clashes = std::ranges::count_if(grid.GetCells(), [&](const Cell& cell) {
            return hopping.GetClashing(cell.slot, m_length, cell.offsets) &
                   grid.GetOffsets(grid.FindRivals(cell));
        });
    }
    auto slotframe =
        Create<Slotframe>(m_length, hopping, std::move(grid.GetCells()), network.GetSize());
    slotframe->clashingCells = clashes;
    slotframe->KeepUplinks(network.parents);
    Complete(*slotframe, network, reach);

    const std::vector<bool> isReached = slotframe->FindServed(network.parents, false);
    for (uint32_t sink : sinks)
    {
        for (uint32_t node = sink; !network.IsGateway(node); node = network.parents[node])
        {
            if (!isReached[node])
            {
                throw ConfigError("schedule",
                                  "traffic goes down to node ",
                                  network.names[sink],
                                  ", but there is no cell from node ",
                                  network.names[network.parents[node]],
                                  " to node ",
                                  network.names[node]);
            }
        }
    }
    return slotframe;
}

void
Scheduler::Complete(Slotframe&, const Network&, const Adjacency&) const
{
}

uint32_t
Scheduler::GetLength() const
{
    return m_length;
}

HoppingSequence
Scheduler::GetHopping() const
{
    return HoppingSequence({m_hopping.begin(), m_hopping.end()});
}

} // namespace ns3::tsch
