// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-plan-review.h"

#include "ns3/double.h"
#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-sequence-selector.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-spectrum-medium.h"

#include <ranges>

namespace ns3::tsch
{

namespace detail
{

namespace
{

void
WarnOfChannels(const Slotframe& slotframe, ChannelSet usable, std::vector<std::string>& warnings)
{
    const ChannelSet channels = slotframe.hopping.GetAllChannels();
    if (slotframe.clashingCells > 0)
    {
        warnings.push_back(Concat("the hopping sequence repeats channels, so ",
                                  slotframe.clashingCells,
                                  " cells at times meet a neighbour's on one channel, and their "
                                  "frames collide; a longer slotframe keeps them apart"));
    }
    std::string dead;
    for (uint8_t channel : channels& ChannelSet(~usable.GetBits()))
    {
        dead += Concat(dead.empty() ? "" : ", ", +channel);
    }
    if (!dead.empty())
    {
        warnings.push_back("channels that the trace never measured deliver nothing (" + dead +
                           "); limit schedule.hopping to the others");
    }
}

void
WarnOfCentralCells(const Parts& parts, const Plan& plan, std::vector<std::string>& warnings)
{
    const double slotsPerSecond = parts.medium->GetTemplate().GetSlotsPerSecond();
    bool hasChoice = false;
    std::array<double, 2> capacities{}; // of the gateway, up and down
    for (const Slotframe* slotframe : plan.slotframe->GetAll())
    {
        for (const Cell& cell : slotframe->cells)
        {
            hasChoice |= !std::has_single_bit(cell.offsets);
            capacities[0] += (cell.receiver == GATEWAY || cell.receiver == NO_NODE) *
                             slotsPerSecond / slotframe->length;
            capacities[1] += (cell.sender == GATEWAY || cell.sender == NO_NODE) * slotsPerSecond /
                             slotframe->length;
        }
    }
    if (!hasChoice && parts.makeSelector()->IsAdaptive())
    {
        warnings.push_back("selector: every cell has one offset, so an adaptive selector has no "
                           "choice and hops blindly");
    }
    std::array<double, 2> rates{};
    for (size_t flow = 0; flow < plan.farEnds.size(); ++flow)
    {
        const double rate = parts.flows[flow]->GetTotalRate(plan.farEnds[flow].size());
        rates[0] += parts.flows[flow]->GetDirection() == Traffic::DOWN ? 0 : rate;
        rates[1] += parts.flows[flow]->GetDirection() == Traffic::UP ? 0 : rate;
    }
    for (size_t way : {0, 1})
    {
        if (rates[way] > capacities[way] * (1 + 1e-9))
        {
            warnings.push_back(Concat(
                way == 0 ? "the sources offer" : "the traffic down is",
                " more than the ",
                std::lround(capacities[way]),
                " frames a second that the gateway's cells can take, so queues will overflow"));
        }
    }
}

/// @return the highest join metric along the tree, as far as the scenario states the links' losses
uint32_t
EstimateJoinMetric(const Parts& parts, const Network& network)
{
    constexpr double MOST_ETX = 4; // of a link that routing would use
    DoubleValue usualPdr(1);
    parts.medium->GetAttributeFailSafe("LinkPdr", usualPdr);
    std::vector<double> pdrs(network.GetSize(), usualPdr.Get()); // of each node's link up
    for (const auto& [a, b, pdr] : network.lossyLinks)
    {
        pdrs[a] = network.parents[a] == b ? pdr : pdrs[a];
        pdrs[b] = network.parents[b] == a ? pdr : pdrs[b];
    }
    std::vector<double> metrics(network.GetSize());
    double highest = 0;
    for (uint32_t node : network.GetTopDownOrder() | std::views::drop(1))
    {
        // A node that joins takes its parent's metric and one more.
        highest = std::max(highest, metrics[network.parents[node]] + 1);
        const double etx = std::min(1 / (pdrs[node] * pdrs[node]), MOST_ETX);
        metrics[node] = metrics[network.parents[node]] + parts.routing->GetJoinMetricStep(etx);
    }
    return highest;
}

} // namespace

void
CheckParts(const Parts& parts)
{
    parts.MakeMac(0)->Check(*parts.medium);
    parts.syncFactory.Create<Sync>()->Check();
    const bool isCentral = DynamicCast<Scheduler>(parts.scheduling) != nullptr;
    if (isCentral && !parts.routing->IsStatic())
    {
        throw ConfigError(
            "routing",
            "a central schedule has cells only along the topology's tree, and could not follow a "
            "new parent; use schedule: orchestra, minimal or msf, or routing: static");
    }
    if (parts.scheduling->NeedsChildren() && !parts.routing->KnowsChildren())
    {
        throw ConfigError("routing.mode",
                          "this schedule has cells for each child, and in non-storing mode a node "
                          "knows of none; use mode: storing, or orchestra with rule: receiver");
    }
}

void
CheckPlan(const Parts& parts, const Plan& plan)
{
    const auto slotframes = plan.slotframe->GetAll();
    const bool contends = !plan.isCentral || slotframes.size() > 1 ||
                          std::ranges::any_of(plan.slotframe->cells, &Cell::isShared);
    if (contends && !parts.medium->ResolvesAnyMix())
    {
        throw ConfigError("radio",
                          "this medium takes only dedicated cells of one slotframe; override "
                          "GetAudience() once it can do more");
    }
    if (parts.changesSequence)
    {
        DynamicCast<SequenceSelector>(parts.makeSelector())->CheckSequence(plan.slotframe->hopping);
        if (!parts.syncFactory.Create<Sync>()->SendsFrames())
        {
            throw ConfigError(
                "selector",
                "this selector spreads a new hopping sequence in beacons; set sync: beacons");
        }
    }
    if (plan.isCentral && !plan.slotframe->HasCommonCell() &&
        parts.syncFactory.Create<Sync>()->SendsFrames())
    {
        throw ConfigError("sync",
                          "beacons need a cell in which all nodes listen, and this schedule has "
                          "none; use schedule: minimal or orchestra, an explicit cell with shared: "
                          "true and no src, or sync: ideal");
    }
}

std::vector<std::string>
WarnOfPlan(const Parts& parts, const Plan& plan)
{
    std::vector<std::string> warnings = parts.medium->GetWarnings(plan.network);
    auto add = [&](const std::vector<std::string>& more) {
        warnings.insert(warnings.end(), more.begin(), more.end());
    };
    add(plan.network.warnings);
    const auto sync = parts.syncFactory.Create<Sync>();
    const uint32_t depth = std::ranges::max(plan.network.GetDepths());
    add(sync->GetWarnings(depth, parts.medium->GetTemplate()));
    size_t neighbors = 1;
    for (const auto& own : plan.network.neighbors)
    {
        neighbors = std::max(neighbors, own.size());
    }
    add(sync->WarnOfRation(parts.scheduling->PlanBeaconSpacingS(parts.medium->GetTemplate()),
                           neighbors,
                           parts.medium->GetTemplate()));
    if (const uint32_t metric = plan.isRouted ? EstimateJoinMetric(parts, plan.network) : 0;
        metric > depth)
    {
        add(sync->WarnOfJoinMetric(metric));
    }
    add(plan.isCentral ? WarnOfCommonFactor(plan.slotframe->hopping, plan.slotframe->length)
                       : parts.scheduling->GetWarnings(*parts.makeSelector()));
    WarnOfChannels(*plan.slotframe, parts.medium->GetUsableChannels(), warnings);
    if (plan.isCentral)
    {
        WarnOfCentralCells(parts, plan, warnings);
    }
    const Site& site = Site::Get();
    if (DynamicCast<SpectrumMedium>(parts.medium) ? !site.slotMedia.empty()
                                                  : site.spectrum != nullptr)
    {
        warnings.push_back(
            "a network on the spectrum radio and one on another radio do not hear each other");
    }
    return warnings;
}

std::vector<std::string>
WarnOfPeriods(const std::vector<Ptr<Traffic>>& flows,
              const Plan& plan,
              const SlotTemplate& times,
              uint64_t slots)
{
    std::vector<std::string> warnings;
    const double slotS = 1e-6 * times.slotUs;
    for (size_t flow = 0; flow < plan.farEnds.size(); ++flow)
    {
        const size_t sources = plan.farEnds[flow].size();
        const double rate = flows[flow]->GetTotalRate(sources);
        const double periodS = rate > 0 ? sources / rate : slotS;
        const std::string start = Concat(flows.size() > 1 ? Concat("traffic.", flow) : "traffic",
                                         ": a packet every ",
                                         periodS,
                                         " s from each source is ");
        if (const auto deadlineS = flows[flow]->GetDeadlineS(); deadlineS && *deadlineS < slotS)
        {
            warnings.push_back(
                Concat("a deadline of ",
                       *deadlineS,
                       " s is shorter than a slot, so no packet can meet it; check its unit"));
        }
        if (periodS > slots * slotS * (1 + 1e-9))
        {
            warnings.push_back(Concat(start,
                                      "fewer than one in the ",
                                      slots * slotS,
                                      " s that are measured, so some sources will send nothing; "
                                      "lengthen slots, or check the period's unit"));
        }
        else if (periodS < slotS * (1 - 1e-9))
        {
            warnings.push_back(Concat(
                start,
                "more than one in each slot of ",
                1000 * slotS,
                " ms, which no node can send; check the period's unit, or use traffic: saturated"));
        }
    }
    return warnings;
}

} // namespace detail

} // namespace ns3::tsch
