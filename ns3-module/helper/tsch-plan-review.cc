// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-plan-review.h"

#include "ns3/double.h"
#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-sequence-selector.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-spectrum-medium.h"

#include <algorithm>
#include <ranges>
#include <set>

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
    std::array<double, 2> capacities{}; // of the gateways, up and down
    for (const Slotframe* slotframe : plan.slotframe->GetAll())
    {
        for (const Cell& cell : slotframe->cells)
        {
            hasChoice |= !std::has_single_bit(cell.offsets);
            const std::array<uint32_t, 2> ends{cell.receiver, cell.sender};
            for (size_t way : {0, 1})
            {
                // Each gateway can use a cell that is open to all.
                const uint32_t gateways = ends[way] == NO_NODE ? plan.network.gateways
                                                               : plan.network.IsGateway(ends[way]);
                capacities[way] += gateways * slotsPerSecond / slotframe->length;
            }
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
        const bool passesGateways = parts.flows[flow]->GetNearEnd() == NO_NODE;
        const double rate =
            passesGateways * parts.flows[flow]->GetTotalRate(plan.farEnds[flow].size());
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
    auto getPdr = [&, listed = network.GetListedPdrs()](uint32_t sender, uint32_t receiver) {
        const auto found = listed.find({sender, receiver});
        return found == listed.end() ? usualPdr.Get() : found->second;
    };
    std::vector<double> metrics(network.GetSize());
    double highest = 0;
    for (uint32_t node : network.GetTopDownOrder() | std::views::drop(network.gateways))
    {
        // A node that joins takes its parent's metric and one more.
        highest = std::max(highest, metrics[network.parents[node]] + 1);
        const double etx = std::min(
            1 / (getPdr(node, network.parents[node]) * getPdr(network.parents[node], node)),
            MOST_ETX);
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
    const bool hasBeacons = parts.syncFactory.Create<Sync>()->SendsFrames();
    if (parts.routing->NeedsBeacons() && !hasBeacons)
    {
        throw ConfigError("routing",
                          "a node's parent is the sender of its beacons; set sync: beacons");
    }
    if (parts.security->NeedsJoin() && (!hasBeacons || !parts.routing->HasRoutesDown()))
    {
        throw ConfigError(
            "security.join",
            hasBeacons ? "the answer needs a route down, and this routing has none"
                       : "a node asks through the sender of a beacon, which needs sync: beacons",
            "; change that, or set security.join: false");
    }
    if (parts.scheduling->NeedsChildren() && !parts.routing->HasRoutesDown())
    {
        throw ConfigError("routing",
                          "this schedule has cells for each child, and without routes down a node "
                          "knows of none; use orchestra with rule: receiver");
    }
    if (parts.scheduling->NeedsChildren() && !parts.routing->KnowsChildren())
    {
        throw ConfigError("routing.mode",
                          "this schedule has cells for each child, and in non-storing mode a node "
                          "knows of none; use mode: storing, or orchestra with rule: receiver");
    }
}

void
CheckProfiles(const Parts& parts, const Network& network)
{
    std::set<decltype(NodeProfile::macSettings)> checked{{}};
    for (const NodeProfile& profile : network.profiles)
    {
        if (!parts.medium->GetLinkBudget() && (profile.txPowerDbm || profile.antennaGainDb != 0))
        {
            throw ConfigError(
                "nodes",
                "node ",
                profile.name,
                " has its own ",
                profile.txPowerDbm ? "tx_power" : "antenna_gain",
                ", and on this radio signals have no strength; set radio: distance or spectrum");
        }
        try
        {
            if (checked.insert(profile.macSettings).second)
            {
                parts.MakeMac(0, profile)->Check(*parts.medium);
            }
        }
        catch (const ConfigError& error)
        {
            throw ConfigError("nodes",
                              "at node ",
                              profile.name,
                              ", ",
                              error.GetKey(),
                              ": ",
                              error.what());
        }
    }
}

void
CheckPlan(const Parts& parts, const Plan& plan)
{
    if (!plan.sinks.empty() && !parts.flows.empty() && !parts.routing->HasRoutesDown())
    {
        throw ConfigError("traffic",
                          "packets must reach node ",
                          plan.network.names[plan.sinks.front()],
                          ", and this routing has no routes down");
    }
    parts.syncFactory.Create<Sync>()->CheckHopping(plan.slotframe->hopping);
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

/// @return a warning if a fixed route takes a link that was listed as working one way at most
static std::vector<std::string>
WarnOfDeadLinks(const Plan& plan)
{
    const Network& network = plan.network;
    for (const auto& [from, to, pdr] : network.oneWayLinks)
    {
        if (pdr == 0 && !plan.isRouted &&
            (network.parents[from] == to || network.parents[to] == from))
        {
            return {Concat("the tree takes a link on which no frame gets from node ",
                           network.names[from],
                           " to node ",
                           network.names[to],
                           "; add another link, or give other parents")};
        }
    }
    return {};
}

/// @return a warning if the source route to the deepest node outgrows a first fragment
static std::vector<std::string>
WarnOfLongRoutes(const Parts& parts, uint32_t depth)
{
    constexpr uint32_t OTHER_BYTES = 25; // of the fragment's header, IPHC and the routing header
    if (!parts.codec || parts.routing->GetHeaderBytes(2) == parts.routing->GetHeaderBytes(1))
    {
        return {};
    }
    const LowpanSettings& settings = parts.codec->settings;
    const uint32_t hopBytes =
        settings.addresses == LowpanSettings::LONG ? 8 - settings.commonBytes : 2;
    const uint32_t most = (parts.MakeMac(0)->GetCodecRoom() - OTHER_BYTES) / 8 * 8 / hopBytes + 1;
    if (depth <= most)
    {
        return {};
    }
    return {Concat("a node is ",
                   depth,
                   " hops from the gateway, and a frame has room for a source route of about ",
                   most,
                   "; deeper nodes get no DAO-ACK and cannot stay joined. Use storing mode, or "
                   "raise headers.common_bytes")};
}

std::vector<std::string>
WarnOfPlan(const Parts& parts, const Plan& plan)
{
    std::vector<std::string> warnings = parts.medium->GetWarnings(plan.network);
    auto add = [&](const std::vector<std::string>& more) {
        warnings.insert(warnings.end(), more.begin(), more.end());
    };
    add(plan.network.warnings);
    add(WarnOfDeadLinks(plan));
    add(parts.routing->GetWarnings(plan.network.GetSize() - plan.network.gateways));
    const auto sync = parts.syncFactory.Create<Sync>();
    const uint32_t depth = std::ranges::max(plan.network.GetDepths());
    add(sync->GetWarnings(depth, parts.medium->GetTemplate()));
    add(WarnOfLongRoutes(parts, depth));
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

} // namespace detail

} // namespace ns3::tsch
