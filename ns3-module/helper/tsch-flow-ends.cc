// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-flow-ends.h"

#include "ns3/tsch-config-error.h"

#include <algorithm>
#include <map>

namespace ns3::tsch
{

namespace detail
{

namespace
{

/// @return a flow's far ends, whose packets must fit a frame on a way down of so many hops
std::vector<uint32_t>
FindFarEnds(const Parts& parts, size_t flow, const Network& network, uint32_t hopsDown)
{
    try
    {
        parts.flows[flow]->Resolve(network);
        return parts.flows[flow]->GetSources(network, *parts.MakeMac(hopsDown));
    }
    catch (const ConfigError& error) // a flow does not know its place in the list
    {
        const std::string& key = error.GetKey();
        throw ConfigError(parts.flows.size() > 1 && key.starts_with("traffic")
                              ? Concat("traffic.", flow, key.substr(7))
                              : key,
                          error.what());
    }
}

} // namespace

Demand
FindFlowEnds(const Parts& parts, Plan& plan, bool isTwoWay)
{
    if (parts.flows.empty())
    {
        plan.sources = plan.network.GetSensors();
        plan.sinks = isTwoWay ? plan.sources : plan.sinks;
        return {plan.sources, plan.sinks};
    }
    std::map<uint32_t, size_t> sources; // with the most nodes that one flow has them send to
    std::map<uint32_t, size_t> sinks;
    for (size_t place = 0; place < parts.flows.size(); ++place)
    {
        const Traffic& flow = *parts.flows[place];
        const auto& farEnds = plan.farEnds.emplace_back(FindFarEnds(parts, place, plan.network, 0));
        plan.deadlinesS.push_back(flow.GetDeadlineS());

        auto add = [&](uint32_t node, size_t peers, bool sends, bool gets) {
            if (sends)
            {
                sources[node] = std::max(sources[node], peers);
            }
            if (gets)
            {
                sinks[node] = std::max(sinks[node], peers);
            }
        };
        const bool goesIn = flow.GetDirection() != Traffic::DOWN;
        const bool goesOut = flow.GetDirection() != Traffic::UP;
        for (uint32_t node : farEnds)
        {
            add(node, 1, goesIn, goesOut);
        }
        if (flow.GetNearEnd() != NO_NODE && !farEnds.empty())
        {
            add(flow.GetNearEnd(), farEnds.size(), goesOut, goesIn);
        }
    }
    Demand demand;
    for (const auto& [node, peers] : sources)
    {
        plan.sources.push_back(node);
        demand.sources.insert(demand.sources.end(), peers, node);
    }
    for (const auto& [node, peers] : sinks)
    {
        plan.sinks.push_back(node);
        demand.sinks.insert(demand.sinks.end(), peers, node);
    }
    for (size_t place = 0; place < parts.flows.size(); ++place)
    {
        if (parts.flows[place]->MayGoDown())
        {
            // A route in the header takes room, so the payload is checked again.
            FindFarEnds(parts, place, plan.network, GetHopsDown(plan));
        }
    }
    return demand;
}

} // namespace detail

} // namespace ns3::tsch
