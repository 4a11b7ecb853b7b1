// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-flow-review.h"

#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

std::vector<std::string>
WarnOfFlows(const TschHelper& helper, const Plan& plan, Periods periods)
{
    std::vector<std::string> warnings;
    const double slotS = 1e-6 * helper.GetTemplate().slotUs;
    const double fromS = periods.warmup * slotS;
    const double untilS = fromS + periods.measured * slotS;
    for (size_t place = 0; place < plan.farEnds.size(); ++place)
    {
        const Traffic& flow = *helper.GetFlows()[place];
        const std::string key = plan.farEnds.size() > 1 ? Concat("traffic.", place) : "traffic";
        if (const auto deadlineS = flow.GetDeadlineS(); deadlineS && *deadlineS < slotS)
        {
            warnings.push_back(
                Concat("a deadline of ",
                       *deadlineS,
                       " s is shorter than a slot, so no packet can meet it; check its unit"));
        }
        const auto [startS, stopS] = flow.GetSpanS();
        const double measuredS = std::min(stopS, untilS) - std::max(startS, fromS);
        if (measuredS <= 0)
        {
            warnings.push_back(Concat(
                key,
                ": its start and stop leave out all the measured time, from ",
                fromS,
                " to ",
                untilS,
                " s, so none of its packets counts; times count from the start of the warm-up"));
            continue;
        }
        const size_t sources = plan.farEnds[place].size();
        const double rate = flow.GetTotalRate(sources);
        const double periodS = rate > 0 ? sources * flow.GetBurst() / rate : slotS;
        const std::string opening =
            Concat(key,
                   ": ",
                   flow.GetBurst() > 1 ? Concat("a burst of ", flow.GetBurst()) : "a packet",
                   " every ",
                   periodS,
                   " s from each source is ");
        if (rate > 0 && periodS > measuredS * (1 + 1e-6))
        {
            warnings.push_back(Concat(opening,
                                      "fewer than one in the ",
                                      measuredS,
                                      " s that are measured, so some sources will send nothing; "
                                      "lengthen slots, or check the period's unit"));
        }
        else if (periodS / flow.GetBurst() < slotS * (1 - 1e-9))
        {
            warnings.push_back(Concat(
                opening,
                "more than one in each slot of ",
                1000 * slotS,
                " ms, which no node can send; check the period's unit, or use traffic: saturated"));
        }
        UintegerValue payload;
        flow.GetAttribute("Payload", payload);
        const uint32_t room = helper.GetLongestQueue(plan);
        const bool isRelayed = std::ranges::max(plan.network.GetDepths()) > 1;
        if (const uint32_t frames = helper.CountFrames(payload.Get(), isRelayed);
            frames > 1 && (1 + isRelayed) * frames > room)
        {
            warnings.push_back(
                Concat(key,
                       ": a packet of ",
                       payload.Get(),
                       " bytes takes up to ",
                       frames,
                       " fragments, and a queue holds ",
                       room,
                       helper.CountFrames(payload.Get(), false) > room ? ", so every one is lost"
                       : frames > room ? ", so those from afar are lost"
                                       : ", so a relay loses one that comes behind another",
                       "; raise mac.queue"));
        }
        else if (flow.GetBurst() > room)
        {
            warnings.push_back(
                Concat(key,
                       ": a burst of ",
                       flow.GetBurst(),
                       " packets is more than the ",
                       room,
                       " that a queue holds, so the rest of each is lost; raise mac.queue"));
        }
    }
    return warnings;
}

} // namespace detail

} // namespace ns3::tsch
