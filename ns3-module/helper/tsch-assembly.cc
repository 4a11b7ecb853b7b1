// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-assembly.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-net-device.h"
#include "ns3/tsch-planned-cells.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-streams.h"

#include <algorithm>
#include <span>

namespace ns3::tsch
{

namespace detail
{

namespace
{

/// @return the number that a node's name stands for: itself, or an EUI-64's value, or its index
uint64_t
ReadId(const std::string& name, uint32_t index)
{
    std::string digits = name;
    const bool isEui64 = std::erase_if(digits, [](char c) { return c == '-' || c == ':'; }) > 0 ||
                         digits.size() == 16;
    char* end = nullptr;
    const uint64_t id = std::strtoull(digits.c_str(), &end, isEui64 ? 16 : 10);
    return digits.empty() || *end != '\0' ? index : id;
}

/// @return a node's id if its name is an EUI-64, or else a maker's prefix and a drawn number
uint64_t
MakeEui64(std::string name, uint64_t id, uint64_t seed, uint32_t commonBytes)
{
    constexpr uint64_t PREFIX = 0x00124B0000000000;
    const uint32_t commonBits = 8 * commonBytes;
    std::erase_if(name, [](char c) { return c == '-' || c == ':'; });
    const bool isEui64 =
        name.size() == 16 && name.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos;
    return isEui64 ? id
                   : (PREFIX & ~(UINT64_MAX >> commonBits)) |
                         Scramble(seed + id * GOLDEN_STEP) >> commonBits;
}

} // namespace

void
Parts::MakeFormat()
{
    const uint8_t micBytes = security->GetMicBytes();
    const bool hasLongAddresses = codec && codec->settings.addresses == LowpanSettings::LONG;
    format =
        codec || micBytes > 0
            ? std::make_shared<FrameFormat>(FrameFormat{hasLongAddresses, micBytes, codec, nullptr})
            : nullptr;
}

Ptr<Mac>
Parts::MakeMac(uint32_t hopsDown, const NodeProfile& profile) const
{
    const auto mac = macFactory.Create<Mac>();
    for (const auto& [name, value] : profile.macSettings)
    {
        mac->SetAttribute(name, StringValue(value));
    }
    mac->SetFormat(format);
    mac->Reserve(maySendFeedback, routing->GetHeaderBytes(hopsDown), scheduling->GetHintBytes());
    return mac;
}

uint32_t
GetHopsDown(const Plan& plan)
{
    const std::vector<uint32_t> depths = plan.network.GetDepths();
    uint32_t hops = 0;
    for (uint32_t sink : plan.sinks)
    {
        hops = std::max(hops, depths[sink]);
    }
    return hops;
}

Assembly::Assembly(Parts parts, Plan plan, NodeContainer nodes, int64_t firstStream)
    : m_parts(std::move(parts)),
      m_installation{std::move(plan),
                     nodes,
                     {},
                     {},
                     m_parts.medium,
                     CreateObject<SlotEngine>(),
                     m_parts.interferers}
{
    PlaceNodes(firstStream + Parts::MOBILITY_STREAMS);
    CreateMotes();
    WireGateways();
    for (const auto& [a, b, pdr] : m_installation.network.lossyLinks)
    {
        m_parts.medium->SetLinkPdr(a, b, pdr);
    }
    for (const auto& [sender, receiver, pdr] : m_installation.network.oneWayLinks)
    {
        m_parts.medium->SetOneWayPdr(sender, receiver, pdr);
    }
    Seed(firstStream);
    Simulator::ScheduleDestroy(&Assembly::Dispose, Ptr(this));
}

void
Assembly::PlaceNodes(int64_t stream)
{
    NodeContainer& nodes = m_installation.nodes;
    nodes.Create(m_installation.network.GetSize() - nodes.GetN());
    for (uint32_t index : m_parts.mobility ? m_parts.mobility->GetNodes(m_installation.network)
                                           : std::vector<uint32_t>())
    {
        if (nodes.Get(index)->GetObject<MobilityModel>())
        {
            throw ConfigError("mobility", "node ", index, " has a mobility model of its own");
        }
        nodes.Get(index)->AggregateObject(
            m_parts.mobility->MakeModel(m_installation.network, index, stream));
        stream += Mobility::STREAMS_PER_NODE;
    }
    for (uint32_t index = 0; index < nodes.GetN(); ++index)
    {
        Ptr<MobilityModel> mobility = nodes.Get(index)->GetObject<MobilityModel>();
        if (!mobility)
        {
            mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition(m_installation.network.positions[index]);
            nodes.Get(index)->AggregateObject(mobility);
        }
        if (!DynamicCast<ConstantPositionMobilityModel>(mobility))
        {
            m_moving.push_back(index);
        }
        else if (m_parts.medium->GetLinkBudget())
        {
            mobility->TraceConnectWithoutContext(
                "CourseChange",
                Callback<void, Ptr<const MobilityModel>>(
                    [this, index](Ptr<const MobilityModel>) { NoteMotion(index); }));
        }
    }
    if (!m_moving.empty())
    {
        m_parts.medium->SetMoving(m_moving);
    }
}

void
Assembly::NoteMotion(uint32_t node)
{
    if (std::ranges::count(m_moving, node) == 0)
    {
        m_moving.push_back(node);
        m_installation.engine->CallBetweenSlots([this] { m_parts.medium->SetMoving(m_moving); });
    }
}

void
Assembly::CreateMotes()
{
    const Network& network = m_installation.network;
    auto ids = std::make_shared<std::vector<uint64_t>>();
    for (const std::string& name : network.names)
    {
        ids->push_back(ReadId(name, ids->size()));
    }
    m_recipe = std::make_shared<Mote::Recipe>(
        Mote::Recipe{m_parts.makeScheduling,
                     m_parts.routingFactory,
                     m_installation.isRouted,
                     m_parts.routing->KnowsChildren(),
                     std::make_shared<RoutingTree>(network),
                     ids,
                     std::make_shared<LinkDirectory>([this](uint16_t sender, uint16_t receiver) {
                         return MakeSelector(sender, receiver);
                     })});
    m_recipe->needsJoin = m_parts.security->NeedsJoin();
    if (m_installation.isCentral)
    {
        m_recipe->makeScheduling =
            [shares = std::make_shared<const PlannedCells::Shares>(m_installation.slotframe,
                                                                   network.GetSize())] {
                return CreateObject<PlannedCells>(shares);
            };
    }

    const Slotframe& slotframe = *m_installation.slotframe;
    const auto hopping = std::make_shared<HoppingSequence>(slotframe.hopping);
    const std::vector<bool> hearsParent = slotframe.FindServed(network.parents, false);
    const bool isTwoWay = !m_installation.isCentral || std::ranges::count(hearsParent, true) > 0;
    const uint16_t pan = DEFAULT_PAN_ID + Site::Edit().networks++;
    const uint32_t hopsDown = GetHopsDown(m_installation);
    const bool countsFrames = m_parts.changesSequence &&
                              DynamicCast<SequenceSelector>(m_parts.makeSelector())->CountsFrames();
    const auto profiles = std::make_shared<const std::vector<NodeProfile>>(network.profiles);
    for (uint32_t index = 0; index < network.GetSize(); ++index)
    {
        const Ptr<Mac> mac = m_parts.MakeMac(hopsDown, network.profiles[index]);
        mac->Join(pan, hopping, m_recipe->links);
        mac->SetProfiles(profiles);
        if (m_parts.changesSequence)
        {
            mac->ShareSequence(countsFrames);
        }
        const auto device = CreateObject<TschNetDevice>();
        m_installation.nodes.Get(index)->AddDevice(device);
        device->Setup(mac, m_parts.medium, index);
        if (m_parts.codec)
        {
            Forwarder::Of(*mac).EnableFragments(m_parts.codec);
        }
        if (isTwoWay)
        {
            device->AllowAllDestinations();
        }
        m_installation.devices.Add(device);
        m_installation.macs.push_back(mac);
        m_installation.motes.push_back(
            CreateObject<Mote>(mac, m_parts.syncFactory.Create<Sync>(), m_recipe));
    }
    m_installation.engine->Adopt(m_parts.medium, m_installation.macs);
}

void
Assembly::WireGateways()
{
    const std::span gateways(m_installation.motes.data(), m_installation.network.gateways);
    for (const Ptr<Mote>& gateway : gateways)
    {
        std::vector<Mote*> others;
        for (const Ptr<Mote>& other : gateways)
        {
            if (other != gateway)
            {
                others.push_back(PeekPointer(other));
            }
        }
        gateway->Wire(others);
        gateway->GetMac().LeadSequence([others](std::shared_ptr<const HoppingSequence> sequence) {
            for (Mote* other : others)
            {
                if (other->GetMac().GetState() != Mac::DOWN)
                {
                    other->GetMac().AdoptSequence(sequence);
                }
            }
        });
    }
}

Ptr<ChannelSelector>
Assembly::MakeSelector(uint16_t sender, uint16_t receiver) const
{
    constexpr int64_t STREAMS = 500000;
    const RoutingTree& tree = *m_recipe->tree;
    const bool isUplink = sender != NO_ADDRESS && tree.parents[sender] == receiver;
    const Ptr<ChannelSelector> selector = m_parts.makeSelector();
    selector->AssignStreams(m_firstStream +
                            (isUplink ? Parts::UPLINK_STREAMS + sender
                                      : Parts::OTHER_LINK_STREAMS +
                                            Scramble(uint64_t{sender} << 16 | receiver) % STREAMS));
    // Under a routing protocol, any link may get siblings.
    const uint32_t siblings =
        m_installation.isRouted ? 1 : tree.children[receiver].size() - isUplink;
    selector->Bind({sender,
                    m_installation.nodes.Get(receiver),
                    siblings,
                    PeekPointer(m_parts.medium),
                    receiver});
    return selector;
}

void
Assembly::Seed(int64_t firstStream)
{
    m_firstStream = firstStream;
    m_parts.medium->AssignStreams(firstStream + Parts::MEDIUM_STREAMS);
    for (size_t i = 0; i < m_parts.interferers.size(); ++i)
    {
        m_parts.interferers[i]->AssignStreams(firstStream + Parts::INTERFERER_STREAMS +
                                              i * Parts::STREAMS_PER_INTERFERER);
    }
    for (size_t i = 0; i < m_parts.flows.size(); ++i)
    {
        m_parts.flows[i]->AssignStreams(firstStream + Parts::FLOW_STREAMS + i);
    }
    FastRandom seeds(DrawSeed(firstStream + Parts::MOTE_STREAM));
    for (const auto& mote : m_installation.motes)
    {
        mote->Seed(seeds.GetBits());
    }
    const uint64_t serials = seeds.GetBits();
    const auto eui64s = std::make_shared<std::vector<uint64_t>>();
    for (const std::string& name : m_installation.network.names)
    {
        eui64s->push_back(MakeEui64(name,
                                    m_recipe->ids->at(eui64s->size()),
                                    serials,
                                    m_parts.codec ? m_parts.codec->settings.commonBytes : 4));
    }
    m_recipe->eui64s = eui64s;
    if (m_parts.format)
    {
        m_parts.format->eui64s = eui64s;
    }
}

void
Assembly::Start()
{
    m_hasStarted = true;
    m_parts.medium->Start();
    // In the tree's order, whichever cell first needs a selector.
    for (uint32_t parent = 0; m_installation.isCentral && parent < m_installation.macs.size();
         ++parent)
    {
        for (uint32_t child : m_recipe->tree->children[parent])
        {
            m_recipe->links->Get(child, parent);
        }
    }
    for (const auto& mote : m_installation.motes)
    {
        mote->Start();
        mote->GetSync().AssumeLongJoined(m_installation.motes.front()->GetSync().GetClockRatePpm());
    }
    m_installation.engine->Run();
    for (size_t flow = 0; flow < m_parts.flows.size(); ++flow)
    {
        std::vector<Ptr<Mac>> farEnds;
        for (uint32_t node : m_installation.farEnds[flow])
        {
            farEnds.push_back(m_installation.macs[node]);
        }
        const uint32_t nearEnd = m_parts.flows[flow]->GetNearEnd();
        m_parts.flows[flow]->SetGateway(
            m_installation.macs[nearEnd == NO_NODE ? ANY_GATEWAY : nearEnd]);
        m_parts.flows[flow]->Launch(flow, std::move(farEnds));
    }
}

bool
Assembly::HasStarted() const
{
    return m_hasStarted;
}

const Installation&
Assembly::Get() const
{
    return m_installation;
}

void
Assembly::Dispose()
{
    m_installation.engine->Dispose();
    for (const auto& mote : m_installation.motes)
    {
        mote->Dispose();
    }
    for (const auto& flow : m_parts.flows)
    {
        flow->Dispose();
    }
    m_recipe.reset();
}

} // namespace detail

} // namespace ns3::tsch
