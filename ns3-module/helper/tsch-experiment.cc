// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-experiment.h"

#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-depletion.h"
#include "ns3/tsch-events.h"
#include "ns3/tsch-flow-review.h"
#include "ns3/tsch-pcap.h"
#include "ns3/tsch-run-portrait.h"
#include "ns3/tsch-run-recording.h"
#include "ns3/tsch-timing.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Experiment);

TypeId
Experiment::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Experiment")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<Experiment>()
            .AddAttribute("Slots",
                          "The measured part of a run [slots]",
                          UintegerValue(20000),
                          MakeUintegerAccessor(&Experiment::m_slots),
                          MakeUintegerChecker<uint32_t>(1, 2000000000))
            .AddAttribute("Warmup",
                          "Time before that, whose packets and energy do not count [slots]",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Experiment::m_warmup),
                          MakeUintegerChecker<uint32_t>(0, 2000000000))
            .AddAttribute("Drain",
                          "Time after that, in which no packet is made and queues empty [slots]",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Experiment::m_drain),
                          MakeUintegerChecker<uint32_t>(0, 2000000000))
            .AddAttribute("Events",
                          "seconds,fail,node or seconds,restart,node or seconds,link,a,b,pdr with "
                          "; between them",
                          StringValue(""),
                          MakeStringAccessor(&Experiment::m_events),
                          MakeStringChecker())
            .AddAttribute("Windows",
                          "Rows of the timeline table",
                          UintegerValue(50),
                          MakeUintegerAccessor(&Experiment::m_windows),
                          MakeUintegerChecker<uint32_t>(1, 10000));
    return tid;
}

void
Experiment::EnablePortrait()
{
    m_portrait = true;
}

void
Experiment::EnableRecording(uint64_t from, uint64_t to)
{
    m_recordFrom = from;
    m_recordTo = to;
}

void
Experiment::EnableCapture(const std::string& path)
{
    m_capturePath = path;
}

Periods
Experiment::GetPeriods() const
{
    return {m_warmup, m_slots, m_drain};
}

std::vector<std::string>
Experiment::Check(TschHelper& helper) const
{
    return Review(helper, helper.MakePlan());
}

std::vector<std::string>
Experiment::Check(TschHelper& helper, const EnergyModel& energy) const
{
    const Plan plan = helper.MakePlan();
    std::vector<std::string> warnings = Review(helper, plan);
    std::ranges::move(energy.Check(*helper.GetMedium(), plan.network.profiles),
                      std::back_inserter(warnings));
    return warnings;
}

std::vector<std::string>
Experiment::Review(const TschHelper& helper, const Plan& plan) const
{
    helper.CheckDuration(GetPeriods().GetTotal());
    const detail::Events events(m_events, plan, *helper.GetMedium(), GetPeriods().GetTotal());
    std::vector<std::string> warnings = helper.GetWarnings(plan);
    std::ranges::move(detail::WarnOfFlows(helper, plan, GetPeriods()),
                      std::back_inserter(warnings));
    std::ranges::move(events.GetWarnings(plan), std::back_inserter(warnings));
    return warnings;
}

ResultTables
Experiment::Run(TschHelper& helper, const EnergyModel& energy) const
{
    constexpr uint32_t PORTRAIT_WINDOWS = 100;

    const uint64_t slots = GetPeriods().GetTotal();
    // First of all events at that moment, so that nothing starts as the run ends.
    Simulator::Stop(MicroSeconds(slots * helper.GetTemplate().slotUs));
    const Installation installation = helper.Install();
    helper.CheckDuration(slots);
    energy.Check(*installation.medium, installation.network.profiles);
    Statistics statistics(installation, GetPeriods(), m_windows);
    detail::Events(m_events, installation, *installation.medium, slots).Schedule(installation);
    if (energy.Depletes())
    {
        EnableDepletion(installation, energy);
    }
    std::optional<RunPortrait> portrait;
    if (m_portrait)
    {
        portrait.emplace(installation, Windows(slots, PORTRAIT_WINDOWS));
    }
    std::optional<detail::RunRecording> recording;
    if (const uint64_t to = std::min(m_recordTo, slots); m_recordFrom < to)
    {
        recording.emplace(installation, statistics.GetLedger(), GetPeriods(), m_recordFrom, to);
    }
    if (!m_capturePath.empty())
    {
        EnablePcap(installation.medium, m_capturePath);
    }
    Simulator::Run();

    ResultTables tables;
    statistics.Report(energy, tables);
    if (portrait)
    {
        portrait->Report(statistics.GetDelays(), tables);
    }
    if (recording)
    {
        recording->Report(tables);
    }
    Simulator::Destroy();
    return tables;
}

} // namespace ns3::tsch
