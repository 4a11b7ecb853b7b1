// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mote.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Mote);

TypeId
Mote::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Mote")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddTraceSource("Change",
                            "The node has gained or lost power or time, or has another parent",
                            MakeTraceSourceAccessor(&Mote::m_changeTrace),
                            "ns3::tsch::Mote::ChangeTracedCallback");
    return tid;
}

Mote::Mote(Ptr<Mac> mac, Ptr<Sync> sync, std::shared_ptr<const Recipe> recipe)
    : m_mac(mac),
      m_sync(sync),
      m_recipe(std::move(recipe))
{
    mac->SetState(Mac::DOWN);
}

void
Mote::Wire(std::vector<Mote*> gateways)
{
    std::vector<Forwarder*> forwarders;
    for (const Mote* other : gateways)
    {
        forwarders.push_back(&other->GetForwarder());
    }
    GetForwarder().Wire(std::move(forwarders));
    m_peers = std::move(gateways);
}

std::vector<Mote*>
Mote::GetRunningPeers() const
{
    std::vector<Mote*> running;
    std::ranges::copy_if(m_peers, std::back_inserter(running), [](const Mote* other) {
        return other->GetRouting();
    });
    return running;
}

void
Mote::Seed(uint64_t seed)
{
    m_seeds = FastRandom(seed);
    m_mac->Seed(m_seeds.GetBits());
    m_sync->Bind(PeekPointer(m_mac), this, m_seeds.GetBits(), m_recipe->isRouted);
    if (m_recipe->needsJoin)
    {
        m_joinAgent = std::make_unique<detail::JoinAgent>(*m_mac, m_seeds.GetBits(), [this] {
            m_mac->SetKeys(m_hasKeys = true);
            StartRouting();
            m_routing->NoteTimeSource(m_sync->GetTimeSource());
        });
        GetForwarder().SetJoinAgent(m_joinAgent.get());
    }
}

void
Mote::Start()
{
    PowerUp(true);
}

void
Mote::PowerUp(bool isFirstBoot)
{
    const uint16_t self = m_mac->GetAddress();
    const uint32_t parent = m_recipe->tree->parents[self];
    const std::vector<Mote*> peers = GetRunningPeers();
    m_sync->SetWiredPeer(peers.empty() ? nullptr : &peers.front()->GetSync());
    m_mac->AdoptSequence(peers.empty() ? nullptr : peers.front()->GetMac().GetSharedSequence());
    m_hasKeys = true; // for a node that begins with the network's time
    m_sync->Start(isFirstBoot,
                  parent == NO_NODE ? NO_ADDRESS : parent,
                  m_recipe->tree->depths[self]);
    m_hasKeys = !m_joinAgent || m_mac->GetState() == Mac::JOINED;
    m_mac->SetKeys(m_hasKeys);
    m_changeTrace(*this);
}

void
Mote::Fail()
{
    m_mac->WhenIdle([this] {
        if (m_mac->GetState() != Mac::DOWN)
        {
            m_sync->Stop();
            m_mac->SetState(Mac::DOWN);
            NoteLeaving();
            m_recipe->links->Renew(m_mac->GetAddress());
            if (m_mac->GetProfile().IsRoot() && GetRunningPeers().empty())
            {
                m_recipe->links->RenewCommon();
            }
        }
    });
}

void
Mote::Restart()
{
    Fail();
    m_mac->WhenIdle([this] {
        if (!m_death)
        {
            PowerUp(false);
        }
    });
}

void
Mote::Die()
{
    m_death = Simulator::Now();
    Fail();
}

std::optional<Time>
Mote::GetDeath() const
{
    return m_death;
}

void
Mote::NoteJoined()
{
    m_scheduling = m_recipe->makeScheduling();
    m_scheduling->Bind({PeekPointer(m_mac),
                        m_recipe->ids,
                        m_seeds.GetBits(),
                        m_recipe->knowsChildren,
                        m_recipe->eui64s});
    m_mac->SetCellUser(PeekPointer(m_scheduling));
    m_scheduling->Start();
    m_hasKeys ? StartRouting() : m_changeTrace(*this);
}

void
Mote::StartRouting()
{
    m_routing = m_recipe->routing.Create<Routing>();
    m_routing->Bind({this, m_recipe->tree, m_seeds.GetBits()});
    GetForwarder().SetRouting(PeekPointer(m_routing));
    m_routing->Start();
    GetForwarder().UpdateSaturation();
    m_changeTrace(*this);
}

void
Mote::NoteLeaving()
{
    GetForwarder().DropFragments();
    DropLayers();
    m_changeTrace(*this);
}

void
Mote::DropLayers()
{
    Forwarder& forwarder = GetForwarder();
    forwarder.SetRouting(nullptr);
    forwarder.parent = m_lastParent = NO_ADDRESS;
    forwarder.children.clear();
    m_mac->SetCellUser(nullptr);
    if (m_joinAgent)
    {
        m_joinAgent->Stop();
    }
    if (m_routing)
    {
        std::exchange(m_routing, nullptr)->Dispose();
    }
    if (m_scheduling)
    {
        std::exchange(m_scheduling, nullptr)->Dispose();
    }
}

void
Mote::NoteTimeSource(uint16_t neighbor)
{
    m_scheduling->ChangeTimeSource(neighbor);
    m_hasKeys ? m_routing->NoteTimeSource(neighbor) : m_joinAgent->Pledge(neighbor);
}

void
Mote::NoteGateway(uint16_t neighbor)
{
    m_scheduling->NoteGateway(neighbor);
}

double
Mote::GetBeaconSpacingS() const
{
    return m_hasKeys ? m_scheduling->GetBeaconSpacingS() : HUGE_VAL;
}

void
Mote::SetParent(uint16_t parent)
{
    Forwarder& forwarder = GetForwarder();
    if (const uint16_t former = std::exchange(forwarder.parent, parent); former != parent)
    {
        m_scheduling->ChangeParent(former, parent);
        // Packets wait on for a parent that is lost, until another takes its place.
        if (parent != NO_ADDRESS && parent != m_lastParent)
        {
            const uint16_t last = std::exchange(m_lastParent, parent);
            m_scheduling->DropsStrandedPackets() ? forwarder.DropWaiting(last)
                                                 : forwarder.Reroute(last);
        }

        if (m_recipe->isRouted)
        {
            m_sync->FollowParent(parent);
        }
        forwarder.UpdateSaturation();
        m_changeTrace(*this);
    }
}

void
Mote::ConfirmParent()
{
    m_scheduling->ConfirmParent(GetParent());
}

void
Mote::AddChild(uint16_t child)
{
    if (GetForwarder().children.insert(child).second)
    {
        m_scheduling->AddChild(child);
    }
}

void
Mote::RemoveChild(uint16_t child)
{
    if (GetForwarder().children.erase(child) > 0)
    {
        m_scheduling->RemoveChild(child);
        if (child != GetParent() && m_scheduling->DropsStrandedPackets())
        {
            GetForwarder().DropWaiting(child);
        }
    }
}

Mote::Counters&
Mote::GetCounters()
{
    return m_counters;
}

const Routing*
Mote::GetRouting() const
{
    return PeekPointer(m_routing);
}

Routing*
Mote::GetRouting()
{
    return PeekPointer(m_routing);
}

Mac&
Mote::GetMac() const
{
    return *m_mac;
}

Forwarder&
Mote::GetForwarder() const
{
    return Forwarder::Of(*m_mac);
}

const NodeProfile&
Mote::GetProfile() const
{
    return m_mac->GetProfile();
}

Sync&
Mote::GetSync() const
{
    return *m_sync;
}

uint16_t
Mote::GetParent() const
{
    return GetForwarder().parent;
}

bool
Mote::IsJoined() const
{
    return m_mac->GetState() == Mac::JOINED &&
           (m_mac->GetProfile().IsRoot() || GetParent() != NO_ADDRESS);
}

bool
Mote::IsPledge() const
{
    return m_mac->GetState() == Mac::JOINED && !m_hasKeys;
}

void
Mote::DoDispose()
{
    m_sync->Stop();
    DropLayers();
    m_recipe.reset();
    Object::DoDispose();
}

} // namespace ns3::tsch
