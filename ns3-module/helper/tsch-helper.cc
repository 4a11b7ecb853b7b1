// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-helper.h"

#include "ns3/simulator.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-first-tree.h"
#include "ns3/tsch-flow-ends.h"
#include "ns3/tsch-placed-topology.h"
#include "ns3/tsch-plan-review.h"
#include "ns3/tsch-recorded-interference.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-spectrum-medium.h"

#include <algorithm>
#include <iostream>
#include <set>

namespace ns3::tsch
{

using detail::Parts;

TschHelper::TschHelper()
{
    m_parts.topology = ObjectFactory("ns3::tsch::RandomTopology").Create<Topology>();
    m_parts.medium = ObjectFactory("ns3::tsch::CollisionMedium").Create<Medium>();
    SetSecurity(ObjectFactory("ns3::tsch::NoneSecurity"));
    SetMac(ObjectFactory("ns3::tsch::Mac"));
    SetScheduler(ObjectFactory("ns3::tsch::MultiOffsetScheduler"));
    SetRouting(ObjectFactory("ns3::tsch::StaticRouting"));
    SetSync(ObjectFactory("ns3::tsch::IdealSync"));
    SetSelector(ObjectFactory("ns3::tsch::AffOtsSelector"));
}

void
TschHelper::SetTopology(const ObjectFactory& factory)
{
    m_parts.topology = factory.Create<Topology>();
    m_hasTopology = true;
}

void
TschHelper::SetScheduler(const ObjectFactory& factory)
{
    SetSchedulerMaker([factory] { return factory.Create<SchedulingFunction>(); });
}

void
TschHelper::SetSchedulerMaker(std::function<Ptr<SchedulingFunction>()> make)
{
    m_parts.scheduling = make();
    m_parts.makeScheduling = std::move(make);
}

void
TschHelper::SetRouting(const ObjectFactory& factory)
{
    m_parts.routingFactory = factory;
    m_parts.routing = factory.Create<Routing>();
}

void
TschHelper::SetHeaders(const ObjectFactory& factory)
{
    m_parts.codec = factory.Create<Headers>()->MakeCodec();
}

void
TschHelper::SetSecurity(const ObjectFactory& factory)
{
    m_parts.security = factory.Create<Security>();
}

void
TschHelper::SetMobility(const ObjectFactory& factory)
{
    m_parts.mobility = factory.Create<Mobility>();
}

void
TschHelper::SetSync(const ObjectFactory& factory)
{
    m_parts.syncFactory = factory;
}

void
TschHelper::SetMedium(const ObjectFactory& factory)
{
    NS_ABORT_MSG_UNLESS(m_parts.interferers.empty(), "Set the medium before adding interference");
    NS_ABORT_MSG_IF(m_hasOwnPaths, "Set the medium before its site, channel or loss models");
    m_parts.medium = factory.Create<Medium>();
    m_hasMedium = true;
}

void
TschHelper::SetSite(Ptr<Premises> site)
{
    NS_ABORT_MSG_UNLESS(m_parts.interferers.empty(), "Set the site before adding interference");
    auto* budget = dynamic_cast<LinkBudget*>(PeekPointer(m_parts.medium));
    if (!budget)
    {
        throw ConfigError("site",
                          "on this radio a signal has no strength for walls or a survey to change; "
                          "use radio: distance or spectrum");
    }
    budget->SetPremises(site);
    m_hasOwnPaths = true;
}

void
TschHelper::CheckDuration(uint64_t slots) const
{
    m_parts.medium->CheckDuration(slots);
    for (const auto& interferer : m_parts.interferers)
    {
        if (const auto recording = DynamicCast<RecordedInterference>(interferer))
        {
            recording->CheckDuration(slots);
        }
    }
}

SpectrumMedium&
TschHelper::GetSpectrum()
{
    if (!m_hasMedium)
    {
        SetMedium(ObjectFactory("ns3::tsch::SpectrumMedium"));
    }
    const auto spectrum = DynamicCast<SpectrumMedium>(m_parts.medium);
    if (!spectrum)
    {
        throw ConfigError("radio",
                          "a channel or loss model of your own needs ns3::tsch::SpectrumMedium");
    }
    m_hasOwnPaths = true;
    return *spectrum;
}

void
TschHelper::SetChannel(Ptr<SpectrumChannel> channel)
{
    GetSpectrum().SetSpectrumChannel(channel);
}

void
TschHelper::AddPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    GetSpectrum().AddPropagationLossModel(loss);
}

void
TschHelper::SetRange(double metres)
{
    m_range = metres;
}

void
TschHelper::SetGatewayCount(uint32_t count)
{
    m_gatewayCount = count;
}

void
TschHelper::AddNodeGroup(const ObjectFactory& factory)
{
    m_groups.push_back(factory.Create<NodeGroup>());
}

void
TschHelper::SetMac(const ObjectFactory& factory)
{
    m_parts.macFactory = factory;
}

void
TschHelper::SetTraffic(const ObjectFactory& factory)
{
    m_parts.flows.clear();
    AddTraffic(factory);
}

void
TschHelper::AddTraffic(const ObjectFactory& factory)
{
    m_parts.flows.push_back(factory.Create<Traffic>());
}

void
TschHelper::SetSelector(const ObjectFactory& factory)
{
    SetSelectorMaker([factory] { return factory.Create<ChannelSelector>(); });
    m_parts.maySendFeedback = m_parts.makeSelector()->IsAdaptive();
    m_parts.changesSequence = factory.GetTypeId().IsChildOf(SequenceSelector::GetTypeId());
}

void
TschHelper::SetSelectorMaker(std::function<Ptr<ChannelSelector>()> make)
{
    m_parts.makeSelector = std::move(make);
    m_parts.maySendFeedback = true; // each link may get another kind
    m_parts.changesSequence = false;
}

void
TschHelper::AddInterference(Ptr<Interference> interference)
{
    interference->Configure();
    m_parts.medium->AddInterference(interference);
    m_parts.interferers.push_back(interference);
}

void
TschHelper::SetFirstStream(int64_t stream)
{
    m_firstStream = stream;
}

int64_t
TschHelper::GetFirstStream() const
{
    return m_firstStream.value_or(detail::Site::Get().networks * STREAM_COUNT);
}

int64_t
TschHelper::AssignStreams(int64_t stream)
{
    SetFirstStream(stream);
    if (m_assembly)
    {
        const LinkBudget* budget = m_parts.medium->GetLinkBudget();
        const bool isRandom = m_hasTopology && m_parts.topology->GetInstanceTypeId().GetName() ==
                                                   "ns3::tsch::RandomTopology";
        if (m_assembly->HasStarted() || isRandom || m_parts.mobility ||
            (budget && budget->HasLastingFading()))
        {
            throw ConfigError(
                "",
                "this network has drawn its first numbers; call AssignStreams() before Install()");
        }
        m_assembly->Seed(stream);
    }
    return STREAM_COUNT;
}

Ptr<Medium>
TschHelper::GetMedium() const
{
    return m_parts.medium;
}

SlotTemplate
TschHelper::GetTemplate() const
{
    return m_parts.macFactory.Create<Mac>()->GetTemplate();
}

uint32_t
TschHelper::CountFrames(uint32_t payloadBytes, bool isRelayed) const
{
    if (!m_parts.codec)
    {
        return 1;
    }
    Datagram datagram{Create<Packet>(payloadBytes),
                      0,
                      static_cast<uint16_t>(isRelayed ? 2 : 1),
                      std::nullopt,
                      static_cast<uint16_t>(isRelayed ? 3 : 0)};
    datagram.hops = isRelayed;
    datagram.routingBytes = m_parts.routing->GetHeaderBytes(0);
    return std::max<size_t>(
        m_parts.codec->Cut(datagram, {1, 0}, *m_parts.format, m_parts.MakeMac(0)->GetCodecRoom())
            .size(),
        1);
}

uint32_t
TschHelper::GetLongestQueue(const Plan& plan) const
{
    uint32_t longest = 0;
    std::set<decltype(NodeProfile::macSettings)> seen;
    for (const NodeProfile& profile : plan.network.profiles)
    {
        if (seen.insert(profile.macSettings).second)
        {
            const Ptr<Mac> mac = m_parts.MakeMac(0, profile);
            longest = std::max<uint32_t>(longest, mac->neighborCapacity.value_or(mac->capacity));
        }
    }
    return longest;
}

Plan
TschHelper::MakePlan()
{
    if (m_range)
    {
        throw ConfigError("topology",
                          "SetRange() is for your own nodes; a topology has its own range");
    }
    if (m_gatewayCount)
    {
        throw ConfigError(
            "topology",
            "SetGatewayCount() is for your own nodes; a topology has the attribute Gateway");
    }
    return MakePlan(*m_parts.topology, false);
}

Plan
TschHelper::MakePlan(Topology& topology, bool isTwoWay)
{
    m_parts.MakeFormat();
    detail::CheckParts(m_parts);
    m_parts.medium->SetTemplate(GetTemplate());
    for (const auto& interferer : m_parts.interferers)
    {
        interferer->SetSlotLength(m_parts.medium->GetTemplate().slotUs);
    }
    isTwoWay |= std::ranges::any_of(m_parts.flows, &Traffic::MayGoDown);
    const auto central = DynamicCast<Scheduler>(m_parts.scheduling);
    topology.AssignStreams(GetFirstStream() + Parts::TOPOLOGY_STREAM);
    topology.SetMedium(m_parts.medium);
    // On a site the tree follows the signals, so the topology's range need not reach every node.
    const LinkBudget* budget = m_parts.medium->GetLinkBudget();
    topology.SetRouted(!m_parts.routing->IsStatic() || (budget && budget->GetPremises()));
    topology.SetProfiler([groups = m_groups](Network& network) {
        for (const auto& group : groups)
        {
            group->Apply(network);
        }
    });
    const uint32_t maxDegree = central ? central->GetLength() / (isTwoWay ? 2 : 1) : MAX_NODES;
    Plan plan{topology.Build(maxDegree), {}, nullptr};
    topology.AssignProfiles(plan.network);
    plan.isCentral = central != nullptr;
    plan.isRouted = !m_parts.routing->IsStatic();
    detail::CheckProfiles(m_parts, plan.network);
    detail::AvoidLeaves(plan.network, plan.isRouted);

    for (const auto& interferer : m_parts.interferers)
    {
        if (const auto recording = DynamicCast<RecordedInterference>(interferer))
        {
            recording->Place(plan.network);
        }
    }
    m_parts.medium->AssignLayoutStream(GetFirstStream() + Parts::PATH_STREAM);
    const Adjacency* reach = &m_parts.medium->Configure(plan.network);
    const ChannelSet channels = m_parts.scheduling->GetHopping().GetAllChannels();
    if (plan.isRouted)
    {
        detail::FitFirstTree(plan.network, *m_parts.medium, *reach, channels);
    }
    else if (detail::FitFixedTree(plan.network, *m_parts.medium, channels, maxDegree))
    {
        reach = &m_parts.medium->Configure(plan.network);
    }
    const detail::Demand demand = detail::FindFlowEnds(m_parts, plan, isTwoWay);
    if (m_parts.mobility)
    {
        m_parts.medium->SetMoving(m_parts.mobility->GetNodes(plan.network));
        plan.hasMotion = true;
    }
    const Ptr<ChannelSelector> selector = m_parts.makeSelector();
    selector->Check(*m_parts.medium);
    m_parts.scheduling->Check(*selector);
    plan.slotframe = central ? central->Build(plan.network, *reach, demand.sources, demand.sinks)
                             : Create<Slotframe>(1,
                                                 m_parts.scheduling->GetHopping(),
                                                 std::vector<Cell>(),
                                                 plan.network.GetSize());
    detail::CheckPlan(m_parts, plan);
    return plan;
}

std::vector<std::string>
TschHelper::GetWarnings(const Plan& plan) const
{
    return detail::WarnOfPlan(m_parts, plan);
}

Installation
TschHelper::Install()
{
    NS_ABORT_MSG_IF(m_assembly, "A TschHelper installs one network");
    m_firstStream = GetFirstStream();
    m_assembly = Create<detail::Assembly>(m_parts, MakePlan(), NodeContainer(), *m_firstStream);
    m_assembly->Start();
    return m_assembly->Get();
}

Installation
TschHelper::Install(NodeContainer nodes)
{
    NS_ABORT_MSG_IF(m_assembly, "A TschHelper installs one network");
    m_firstStream = GetFirstStream();
    if (m_gatewayCount && (m_hasTopology || *m_gatewayCount == 0))
    {
        throw ConfigError("topology",
                          m_hasTopology ? "beside SetTopology(), its attribute Gateway names the "
                                          "gateways, not SetGatewayCount()"
                                        : "a network needs a gateway");
    }
    const auto topology =
        CreateObject<detail::PlacedTopology>(nodes,
                                             m_range.value_or(Topology::DEFAULT_RANGE_M),
                                             m_hasTopology ? m_parts.topology : nullptr,
                                             m_gatewayCount.value_or(1));
    const Plan plan = MakePlan(*topology, m_parts.flows.empty());
    for (const std::string& warning : GetWarnings(plan))
    {
        std::clog << "tsch: " << warning << '\n';
    }
    m_assembly = Create<detail::Assembly>(m_parts, plan, nodes, *m_firstStream);
    Simulator::ScheduleNow(&detail::Assembly::Start, m_assembly);
    return m_assembly->Get();
}

} // namespace ns3::tsch
