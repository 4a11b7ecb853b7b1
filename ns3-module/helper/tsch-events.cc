// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-events.h"

#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

namespace detail
{

Events::Events(const std::string& text, const Plan& plan, const Medium& medium, uint64_t slots)
{
    const double slotsPerSecond = medium.GetTemplate().GetSlotsPerSecond();
    for (const std::string& each : Split(text, ';'))
    {
        const std::string key = Concat("events.", m_events.size());
        const auto fields = SplitNames(each);
        const bool isLink = (fields.size() == 5 || fields.size() == 6) && fields[1] == "link";
        if (!isLink && (fields.size() != 3 || (fields[1] != "fail" && fields[1] != "restart")))
        {
            throw ConfigError(key, "'", each, "' is no event");
        }
        Event event{static_cast<uint64_t>(std::ceil(std::stod(fields[0]) * slotsPerSecond - 1e-6)),
                    key,
                    fields[1],
                    plan.network.Find(fields[2], key)};
        if (event.asn >= slots)
        {
            throw ConfigError(key,
                              "happens at ",
                              fields[0],
                              " s, and the run ends at ",
                              slots / slotsPerSecond,
                              " s; times count from the start of the warm-up");
        }
        if (isLink)
        {
            event.other = plan.network.Find(fields[3], key);
            event.pdr = std::stod(fields[4]);
            event.pdrBack = std::stod(fields.back());
        }
        m_events.push_back(event);
    }
    std::ranges::stable_sort(m_events, {}, &Event::asn);
    CheckEffects(plan, medium);
}

void
Events::CheckEffects(const Plan& plan, const Medium& medium) const
{
    const auto& names = plan.network.names;
    const bool makesLinks = typeid(medium) == typeid(CollisionMedium);
    std::set<uint32_t> down;
    for (const Event& event : m_events)
    {
        if (event.action == "fail" && !down.insert(event.node).second)
        {
            throw ConfigError(event.key, "node ", names[event.node], " has failed already");
        }
        if (event.action == "restart")
        {
            down.erase(event.node);
        }
        if (event.action != "link")
        {
            continue;
        }
        if (event.node == event.other || !medium.ResolvesAnyMix())
        {
            throw ConfigError(event.key,
                              event.node == event.other ? "a link needs two different nodes"
                                                        : "this medium cannot change a link");
        }
        const bool wasMade = std::ranges::any_of(m_events, [&](const Event& any) {
            return std::max(any.pdr, any.pdrBack) > 0 &&
                   std::minmax(any.node, any.other) == std::minmax(event.node, event.other);
        });
        const bool mayMove = plan.hasMotion && medium.GetLinkBudget();
        if (std::ranges::count((*medium.GetAudience())[event.node], event.other) == 0 &&
            !(makesLinks && wasMade) && !mayMove)
        {
            throw ConfigError(event.key,
                              "nodes ",
                              names[event.node],
                              " and ",
                              names[event.other],
                              " do not hear each other anyway",
                              makesLinks ? "" : "; on this radio pdr can only make a link worse");
        }
    }
}

std::vector<std::string>
Events::GetWarnings(const Plan& plan) const
{
    const auto failure = std::ranges::find_if(m_events, [&](const Event& event) {
        return event.action == "fail" && plan.network.IsGateway(event.node);
    });
    if (plan.isRouted || plan.network.gateways == 1 || failure == m_events.end())
    {
        return {};
    }
    return {Concat("fixed routes stay as they are when gateway ",
                   plan.network.names[failure->node],
                   " fails, so its nodes are cut off; under routing: rpl they move to another")};
}

void
Events::Schedule(const Installation& installation) const
{
    for (const Event& event : m_events)
    {
        installation.engine->CallBefore(
            event.asn,
            [event, mote = installation.motes[event.node], medium = installation.medium] {
                if (event.action == "link")
                {
                    medium->SetLinkPdr(event.node, event.other, std::max(event.pdr, event.pdrBack));
                    medium->SetOneWayPdr(event.node, event.other, event.pdr);
                    medium->SetOneWayPdr(event.other, event.node, event.pdrBack);
                }
                else
                {
                    event.action == "fail" ? mote->Fail() : mote->Restart();
                }
            });
    }
}

} // namespace detail

} // namespace ns3::tsch
