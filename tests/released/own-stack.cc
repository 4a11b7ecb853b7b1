// SPDX-License-Identifier: GPL-2.0-only

// A user's own stack, written against the second release. Never edit it to suit a change.

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::tsch;

#define REGISTER(Class, Parent)                                                                    \
    static TypeId GetTypeId()                                                                      \
    {                                                                                              \
        static TypeId tid = TypeId(#Class).SetParent<Parent>().AddConstructor<Class>();            \
        return tid;                                                                                \
    }

std::map<std::string, uint64_t> g_counts;

/// A common cell, and a dedicated one each way with each relative.
struct CellEachWay : DistributedScheduler
{
    REGISTER(CellEachWay, DistributedScheduler)

    uint32_t GetMainLength() const override
    {
        return 11;
    }

    bool NeedsChildren() const override
    {
        return true;
    }

    void Start() override
    {
        m_mac->AddSlotframe(0, 11);
        AddCommonSlotframe(1, 7, NodeCell::ADVERTISING);
        g_counts["roots"] += m_self == GATEWAY;
    }

    void ChangeParent(uint16_t former, uint16_t parent) override
    {
        RemoveCellsWith(0, former);
        if (parent != NO_ADDRESS)
        {
            m_mac->AddCell(
                0,
                MakeLinkCell(GetId(m_self), 2, NodeCell::TX | NodeCell::WATCHED, parent));
            m_mac->AddCell(0, MakeLinkCell(5 + GetId(m_self), 2, NodeCell::RX, parent));
        }
    }

    void AddChild(uint16_t child) override
    {
        m_mac->AddCell(0, MakeLinkCell(GetId(child), 2, NodeCell::RX, child));
        m_mac->AddCell(0, MakeLinkCell(5 + GetId(child), 2, NodeCell::TX, child));
    }

    void NoteCell(const NodeCell& cell, CellUse use) override
    {
        g_counts["cells"] +=
            cell.slot + 100 * (use == CellUse::ACKED) + m_mac->GetBacklog(cell.neighbor);
    }

    void NoteDeparture(const Datagram&, uint16_t, bool acked) override
    {
        g_counts["departures"] += acked;
    }
};

/// Each node greets its neighbours once. The first to be heard with a lower address is the parent.
struct Greeting : Routing
{
    REGISTER(Greeting, Routing)

    bool IsStatic() const override
    {
        return false;
    }

    void Start() override
    {
        Simulator::Schedule(MilliSeconds(100 * m_self + 1), [this] {
            m_mac->SendControl(Content::DIO, Create<FrameBody>(4), BROADCAST_ADDRESS);
        });
    }

    void Receive(const Datagram& datagram, uint16_t from) override
    {
        if (datagram.content == Content::DAO)
        {
            g_counts["registered"] += datagram.origin + 10 * datagram.hops;
        }
        else if (from > m_self)
        {
            m_mote->AddChild(from);
        }
        else if (m_mote->GetParent() == NO_ADDRESS)
        {
            m_mote->SetParent(from);
            m_mote->ConfirmParent();
            Simulator::Schedule(MilliSeconds(501), [this] {
                m_mac->GetForwarder().SendMessage(Content::DAO, Create<FrameBody>(8), GATEWAY);
            });
        }
    }

    uint16_t Route(Datagram& datagram, uint16_t) override
    {
        const Forwarder& forwarder = m_mac->GetForwarder();
        if (datagram.destination == GATEWAY || datagram.destination < m_self)
        {
            return forwarder.parent;
        }
        return forwarder.children.empty() ? NO_ADDRESS : *forwarder.children.begin();
    }

    void NoteResult(const Datagram&, uint16_t, uint32_t attempts, bool) override
    {
        g_counts["attempts"] += attempts;
    }
};

/// Carries broadcasts too, and loses all frames of every fifth slot.
struct Bus : Medium
{
    REGISTER(Bus, Medium)

    void AddInterference(Ptr<Interference>) override
    {
    }

    const Adjacency& Configure(const Network& network) override
    {
        g_counts["below the gateway"] += network.GetChildren()[GATEWAY].size();
        return reach = network.neighbors;
    }

    const Adjacency* GetAudience() const override
    {
        return &reach;
    }

    bool NeedsEveryListen() const override
    {
        return false;
    }

    void Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user) override
    {
        Medium::Attach(node, device, user);
        users.push_back(user);
        g_counts["addresses"] += dynamic_cast<Mac&>(*user).GetAddress();
    }

    void Start() override
    {
    }

    int64_t AssignStreams(int64_t) override
    {
        return 0;
    }

    void StartSlot(uint64_t now) override
    {
        asn = now;
    }

    void Transmit(uint32_t, uint8_t channel, const Frame& data) override
    {
        air.emplace_back(channel, &data);
    }

    void Listen(uint32_t node, uint8_t channel) override
    {
        listening[node] = channel;
    }

    void Sense(uint32_t, ChannelSet) override
    {
    }

    void FinishSlot() override
    {
        for (auto [channel, data] : air)
        {
            for (uint32_t node : reach[data->source])
            {
                users[node]->PrefetchReception();
                const bool arrives = listening[node] == channel &&
                                     GetLinkPdr(data->source, node, 1) > 0 &&
                                     (asn % 5 != 0 || data->destination == BROADCAST_ADDRESS);
                if (const Frame* ack = arrives ? users[node]->ReceiveData(*data) : nullptr)
                {
                    users[data->source]->ReceiveAck(*ack);
                }
            }
        }
        air.clear();
        listening.clear();
    }

    Time GetRadioOnTime(uint32_t node) const override
    {
        return MicroSeconds(users[node]->GetUnseenOnUs());
    }

    Adjacency reach;
    uint64_t asn{0};
    std::vector<RadioUser*> users;
    std::vector<std::pair<uint8_t, const Frame*>> air;
    std::map<uint32_t, uint8_t> listening;
};

/// One packet for each far end, after 2 s.
struct Once : Traffic
{
    REGISTER(Once, Traffic)

    void Start(const std::vector<Ptr<Mac>>& sources) override
    {
        for (const auto& mac : sources)
        {
            Simulator::Schedule(MilliSeconds(2001), [this, mac] { Emit(*mac, MakePayload()); });
        }
    }
};

NodeContainer
PlaceInLine()
{
    NodeContainer nodes(4);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(20));
    mobility.Install(nodes);
    return nodes;
}

void
Print(const Installation& network)
{
    for (const auto& [name, count] : std::exchange(g_counts, {}))
    {
        std::cout << "  " << name << ' ' << count << '\n';
    }
    for (const auto& mote : network.motes)
    {
        const Mac& mac = mote->GetMac();
        const SlotCounts& slots = mac.GetSlotCounts();
        std::cout << "  node " << mac.GetAddress() << ": " << mote->IsJoined() << ' '
                  << mote->GetParent() << ' ' << (mac.GetState() == Mac::JOINED) << ' '
                  << mac.GetCells().GetSlotframes().size() << ' ' << mac.GetLongestBackoff()
                  << ", slots " << slots.sent << ' ' << slots.received << ' ' << slots.listened
                  << ' ' << slots.broadcast << ' ' << slots.heard << '\n';
    }
}

void
RunOwnStack()
{
    TschHelper helper;
    helper.SetRange(25);
    helper.SetMedium(ObjectFactory(Bus::GetTypeId().GetName()));
    helper.SetScheduler(ObjectFactory(CellEachWay::GetTypeId().GetName()));
    helper.SetRouting(ObjectFactory(Greeting::GetTypeId().GetName()));
    helper.SetSelector(ObjectFactory("ns3::tsch::BlindSelector"));
    helper.SetMac(ObjectFactory("ns3::tsch::Mac",
                                "Retries",
                                UintegerValue(2),
                                "Feedback",
                                EnumValue(Mac::IDEAL)));
    helper.SetTraffic(
        ObjectFactory(Once::GetTypeId().GetName(), "Direction", EnumValue(Traffic::ROUND_TRIP)));
    const Installation network = helper.Install(PlaceInLine());
    for (const auto& mote : network.motes)
    {
        mote->TraceConnectWithoutContext("Change", Callback<void, const Mote&>([](const Mote&) {
                                             ++g_counts["changes"];
                                         }));
        mote->GetMac().TraceConnectWithoutContext(
            "Deliver",
            Callback<void, const Datagram&>([](const Datagram& datagram) {
                g_counts["delivered"] += 1000 * datagram.GetOwner() + datagram.hops;
            }));
        mote->GetMac().TraceConnectWithoutContext(
            "Drop",
            Callback<void, const Datagram&, DropCause>([](const Datagram&, DropCause cause) {
                g_counts["given up"] += cause == DropCause::RETRIES;
            }));
    }
    Simulator::Schedule(Seconds(4), [&] { network.medium->SetLinkPdr(1, 2, 0); });
    Simulator::Schedule(MilliSeconds(4001),
                        &Mac::Send,
                        network.macs[2],
                        Create<Packet>(9),
                        std::nullopt);
    Simulator::Schedule(Seconds(5), &Mote::Fail, network.motes[3]);
    Simulator::Stop(Seconds(6));
    Simulator::Run();
    network.engine->Flush();
    std::cout << "own stack\n";
    Print(network);
    Simulator::Destroy();
}

void
SendBetweenOwnNodes()
{
    TschHelper helper;
    helper.SetRange(25);
    helper.SetMedium(ObjectFactory("ns3::tsch::DistanceMedium", "TxPower", DoubleValue(12)));
    helper.SetSelector(ObjectFactory("ns3::tsch::BlindSelector"));
    const Installation network = helper.Install(PlaceInLine());
    const NetDeviceContainer devices = network;
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        devices.Get(node)->SetReceiveCallback(NetDevice::ReceiveCallback(
            [node](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
                g_counts["bytes at " + std::to_string(node)] += packet->GetSize();
                return true;
            }));
    }
    Simulator::Schedule(MilliSeconds(1), [&] {
        devices.Get(3)->Send(Create<Packet>(1), devices.Get(1)->GetAddress(), 0);
        devices.Get(GATEWAY)->Send(Create<Packet>(10), devices.Get(3)->GetAddress(), 0);
        devices.Get(2)->Send(Create<Packet>(40), devices.Get(2)->GetBroadcast(), 0);
    });
    Simulator::Stop(Seconds(2));
    Simulator::Run();
    network.engine->Flush();
    const LinkBudget& budget = *network.medium->GetLinkBudget();
    std::cout << "own nodes " << budget.GetTxPowerDbm() << ' ' << budget.GetSensitivityDbm() << ' '
              << budget.GetChip().name << '\n';
    Print(network);
    Simulator::Destroy();
}

int
main()
{
    RunOwnStack();
    SendBetweenOwnNodes();
    return 0;
}
