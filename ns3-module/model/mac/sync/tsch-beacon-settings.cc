// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-beacon-settings.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/tsch-config-error.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

TypeId
BeaconSettings::AddAttributes(TypeId tid)
{
    return tid
        .AddAttribute("Start",
                      "Whether nodes begin with the network's time and their drift learnt, or "
                      "only gateways do",
                      EnumValue(JOINED),
                      MakeEnumAccessor<Beginning>(&BeaconSettings::m_beginning),
                      MakeEnumChecker(JOINED, "joined", SCANNING, "scanning"))
        .AddAttribute(
            "Period",
            "Longest time between a node's beacons, unless msf's beacon_share needs more [s]",
            DoubleValue(USUAL_PERIOD_S),
            MakeDoubleAccessor(&BeaconSettings::m_periodS),
            MakeDoubleChecker<double>(0.1, 1e6))
        .AddAttribute("Drift",
                      "Bound of each clock's error [ppm]",
                      DoubleValue(30),
                      MakeDoubleAccessor(&BeaconSettings::m_driftPpm),
                      MakeDoubleChecker<double>(0, 10000))
        .AddAttribute("LearnDrift",
                      "Whether a node estimates its drift and makes up for it",
                      BooleanValue(true),
                      MakeBooleanAccessor(&BeaconSettings::m_learnsDrift),
                      MakeBooleanChecker())
        .AddAttribute("KeepAlive",
                      "Time without a correction before a keep-alive; 0 for none. By default "
                      "12, and 60 once drift is learnt [s]",
                      NumbersValue(),
                      MakeNumbersAccessor(&BeaconSettings::m_keepAliveS),
                      MakeRealsChecker(Shape::OPTIONAL, 0, 1e8))
        .AddAttribute("LeaveAfter",
                      "Time without a correction before a node scans again; 0 for never [s]",
                      DoubleValue(120),
                      MakeDoubleAccessor(&BeaconSettings::m_leaveAfterS),
                      MakeDoubleChecker<double>(0, 1e8))
        .AddAttribute("JoinMetricLimit",
                      "A node's join metric, about its hops, must stay below this",
                      UintegerValue(32),
                      MakeUintegerAccessor(&BeaconSettings::m_joinMetricLimit),
                      MakeUintegerChecker<uint32_t>(2, 255))
        .AddAttribute("JoinHopping",
                      "The channels that a node scans; by default all of schedule.hopping",
                      NumbersValue(),
                      MakeNumbersAccessor(&BeaconSettings::m_joinHopping),
                      MakeIntegersChecker(Shape::LIST, 11, 26))
        .AddAttribute(
            "SkipWhenBusy",
            "Whether a node skips a beacon while any frame waits, as in the 6TiSCH simulator",
            BooleanValue(false),
            MakeBooleanAccessor(&BeaconSettings::m_skipsWhenBusy),
            MakeBooleanChecker());
}

void
BeaconSettings::CheckHopping(const HoppingSequence& hopping) const
{
    for (double channel : m_joinHopping)
    {
        if (std::ranges::count(hopping.GetSequence(), channel) == 0)
        {
            throw ConfigError("sync.join_hopping",
                              "no beacon comes on channel ",
                              channel,
                              ", which schedule.hopping lacks");
        }
    }
}

std::vector<std::string>
BeaconSettings::GetWarnings(uint32_t depth, const SlotTemplate& times) const
{
    std::vector<std::string> warnings;
    if (depth >= m_joinMetricLimit)
    {
        warnings.push_back(Concat("a node is ",
                                  depth,
                                  " hops from the gateway, and none joins with a metric of ",
                                  m_joinMetricLimit,
                                  " or more; raise sync.join_metric_limit"));
    }
    std::ranges::move(WarnOfSilence(m_periodS, times), std::back_inserter(warnings));
    return warnings;
}

std::vector<std::string>
BeaconSettings::WarnOfRation(double spacingS, uint32_t neighbors, const SlotTemplate& times) const
{
    const double periodS = spacingS * (neighbors + 1) / MEAN_GAP_SHARE;
    std::vector<std::string> warnings;
    if (periodS <= m_periodS)
    {
        return warnings;
    }
    if (WarnOfSilence(m_periodS, times).empty())
    {
        warnings = WarnOfSilence(periodS, times);
    }
    if (m_periodS != USUAL_PERIOD_S || !warnings.empty())
    {
        warnings.push_back(Concat("the schedule stretches sync.period to about ",
                                  std::lround(periodS),
                                  " s where a node has ",
                                  neighbors,
                                  " neighbours, to keep beacons within schedule.beacon_share; set "
                                  "that to 0 for no limit"));
    }
    return warnings;
}

std::vector<std::string>
BeaconSettings::WarnOfSilence(double periodS, const SlotTemplate& times) const
{
    std::vector<std::string> warnings;
    const double keepAliveS = m_keepAliveS.value_or(FIRST_KEEP_ALIVE_S);
    const double silenceS = keepAliveS > 0 ? std::min(keepAliveS, periodS) : periodS;
    if (2 * m_driftPpm * silenceS > times.rxWaitUs / 2)
    {
        warnings.push_back(
            "two clocks can drift past the guard time between corrections, and such nodes will "
            "lose the network; shorten sync.keep_alive or lengthen mac.rx_wait");
    }
    if (m_leaveAfterS > 0 && m_leaveAfterS <= silenceS)
    {
        warnings.push_back("sync.leave_after is no longer than the time between corrections, so "
                           "idle nodes will keep leaving");
    }
    return warnings;
}

std::vector<std::string>
BeaconSettings::WarnOfJoinMetric(uint32_t metric) const
{
    if (metric < m_joinMetricLimit)
    {
        return {};
    }
    return {Concat("under this routing a node's join metric follows its rank, and lossy links will "
                   "raise it to about ",
                   metric,
                   "; none joins with ",
                   m_joinMetricLimit,
                   " or more, so raise sync.join_metric_limit")};
}

} // namespace detail

} // namespace ns3::tsch
