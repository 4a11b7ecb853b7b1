// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-forwarder.h"

#include "ns3/log.h"
#include "ns3/tsch-join-agent.h"

#include <algorithm>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschForwarder");

NS_OBJECT_ENSURE_REGISTERED(Forwarder);

TypeId
Forwarder::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Forwarder").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

Forwarder::Forwarder(Mac* mac)
    : m_mac(mac)
{
}

void
Forwarder::Attach(Mac& mac, Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device)
{
    mac.Connect(medium, address, device, CreateObject<Forwarder>(&mac));
}

Forwarder&
Forwarder::Of(const Mac& mac)
{
    return static_cast<Forwarder&>(mac.GetUser());
}

void
Forwarder::SetRouting(Routing* routing)
{
    m_routing = routing;
    m_isRoutingActive = routing && !routing->IsPassive();
    m_isLeaf = m_mac->GetProfile().IsLeaf();
}

void
Forwarder::EnableFragments(std::shared_ptr<const detail::LowpanCodec> codec)
{
    m_fragmenter = std::make_unique<detail::Fragmenter>(*this, *m_mac, std::move(codec));
}

void
Forwarder::SetJoinAgent(detail::JoinAgent* agent)
{
    m_joinAgent = agent;
}

void
Forwarder::DropFragments()
{
    if (m_fragmenter)
    {
        m_fragmenter->Clear(m_mac->GetState() == Mac::DOWN ? DropCause::DOWN : DropCause::NO_ROUTE);
    }
}

void
Forwarder::Wire(std::vector<Forwarder*> gateways)
{
    m_wired = std::move(gateways);
}

const std::vector<Forwarder*>&
Forwarder::GetWired() const
{
    return m_wired;
}

bool
Forwarder::KnowsWay(Ptr<const Packet> payload, Target target) const
{
    auto knows = [&](const Forwarder* node) {
        Datagram trial{payload, 0, m_mac->GetAddress(), std::nullopt, target.destination};
        return node->FindNextHop(trial, NO_ADDRESS) != NO_ADDRESS;
    };
    return knows(this) || std::ranges::any_of(m_wired, knows);
}

void
Forwarder::StopAt(int64_t timeNs)
{
    m_stopNs = timeNs;
}

[[gnu::flatten, gnu::noinline]] bool
Forwarder::Send(Ptr<const Packet> payload,
                Target target,
                std::optional<Datagram::Envelope> envelope)
{
    Datagram datagram{payload,
                      m_mac->GetNowNs(),
                      m_mac->GetAddress(),
                      envelope,
                      target.destination,
                      Content::USER,
                      target.trip};
    datagram.flow = target.flow;
    datagram.startsAtNearEnd = target.startsAtNearEnd;
    bool isUp = m_mac->GetState() != Mac::DOWN;
    if (!m_wired.empty() && !envelope) // it comes from beyond the gateways, through any that works
    {
        datagram.origin = ANY_GATEWAY;
        isUp |=
            std::ranges::any_of(m_wired, [](const Forwarder* other) { return other->m_routing; });
    }
    if (datagram.createdNs >= m_stopNs || !isUp)
    {
        return false;
    }
    m_mac->NoteGenerated(datagram);
    return Forward(datagram, NO_ADDRESS);
}

bool
Forwarder::Flood(Ptr<const Packet> payload, Datagram::Envelope envelope)
{
    Datagram datagram{payload, m_mac->GetNowNs(), m_mac->GetAddress(), envelope};
    datagram.isCopy = true; // it has no one fate that statistics could count
    const bool hasLeft = Spread(datagram, NO_ADDRESS);
    return SpreadOverWire(datagram) || hasLeft;
}

bool
Forwarder::SpreadOverWire(const Datagram& datagram)
{
    for (Forwarder* other : m_wired)
    {
        if (other->m_routing)
        {
            other->m_mac->NoteDelivered(datagram);
            other->Spread(datagram, NO_ADDRESS);
        }
    }
    return !m_wired.empty();
}

[[gnu::noinline]] bool
Forwarder::Spread(const Datagram& datagram, uint16_t from)
{
    constexpr uint32_t MOST_HOPS = 64; // a tree that is being repaired can hold a loop
    std::set<uint16_t> relatives = children;
    relatives.insert(parent);
    bool hasLeft = false;
    for (uint16_t neighbor : relatives)
    {
        if (neighbor != from && neighbor != NO_ADDRESS && datagram.hops < MOST_HOPS)
        {
            Datagram copy = datagram;
            copy.destination = BROADCAST_ADDRESS;
            hasLeft |= Enqueue(copy, neighbor);
        }
    }
    return hasLeft;
}

bool
Forwarder::SendMessage(Content content, Ptr<const FrameBody> body, uint16_t destination)
{
    Datagram datagram{nullptr,
                      m_mac->GetNowNs(),
                      m_mac->GetAddress(),
                      std::nullopt,
                      destination,
                      content};
    datagram.body = body;
    return Forward(datagram, NO_ADDRESS);
}

void
Forwarder::Reroute(uint16_t former)
{
    auto goesUp = [](const Datagram& datagram) {
        return datagram.payload && datagram.destination != BROADCAST_ADDRESS &&
               !datagram.goesDown && !Fragment::Of(datagram);
    };
    for (Datagram& datagram : m_mac->Recall(former, goesUp))
    {
        Enqueue(datagram, FindNextHop(datagram, NO_ADDRESS));
    }
}

void
Forwarder::DropWaiting(uint16_t neighbor)
{
    auto isPacket = [](const Datagram& datagram) { return datagram.content == Content::USER; };
    for (const Datagram& datagram : m_mac->Recall(neighbor, isPacket))
    {
        Drop(datagram, DropCause::NO_ROUTE);
    }
}

void
Forwarder::Receive(Datagram& datagram, uint16_t from)
{
    if (m_fragmenter && Fragment::Of(datagram))
    {
        m_fragmenter->Receive(datagram, from);
        return;
    }
    ++datagram.hops;
    if (datagram.destination != BROADCAST_ADDRESS && (datagram.payload || !IsDestination(datagram)))
    {
        Forward(datagram, from);
    }
    else if (datagram.payload)
    {
        m_mac->NoteDelivered(datagram);
        if (datagram.envelope)
        {
            Spread(datagram, from);
            SpreadOverWire(datagram);
        }
    }
    else if (datagram.content == Content::JOIN && m_joinAgent)
    {
        m_joinAgent->Receive(datagram, from);
    }
    else if (m_routing)
    {
        m_routing->Receive(datagram, from);
    }
}

bool
Forwarder::IsDestination(const Datagram& datagram) const
{
    // A NetDevice's user has addressed one device, and means no other.
    return datagram.destination == m_mac->GetAddress() ||
           (!m_wired.empty() && datagram.destination == ANY_GATEWAY && !datagram.envelope);
}

bool
Forwarder::Forward(Datagram& datagram, uint16_t from)
{
    if (IsDestination(datagram))
    {
        if (datagram.trip != Datagram::REQUEST)
        {
            m_mac->NoteDelivered(datagram);
            return true;
        }
        datagram.trip = Datagram::ANSWER;
        std::swap(datagram.origin, datagram.destination);
        from = NO_ADDRESS;
    }
    const bool mayForward = from == NO_ADDRESS || !m_isLeaf;
    const uint16_t nextHop = mayForward ? FindNextHop(datagram, from) : NO_ADDRESS;
    return nextHop == NO_ADDRESS && !m_wired.empty() ? PassOverWire(datagram)
                                                     : Enqueue(datagram, nextHop);
}

[[gnu::noinline]] bool
Forwarder::PassOverWire(Datagram& datagram)
{
    for (Forwarder* other : m_wired)
    {
        if (other->m_routing && datagram.destination == other->m_mac->GetAddress())
        {
            return other->Forward(datagram, NO_ADDRESS);
        }
        if (const uint16_t nextHop = other->FindNextHop(datagram, NO_ADDRESS);
            nextHop != NO_ADDRESS)
        {
            return other->Enqueue(datagram, nextHop);
        }
    }
    Drop(datagram, DropCause::NO_ROUTE);
    return false;
}

uint16_t
Forwarder::FindNextHop(Datagram& datagram, uint16_t from) const
{
    if (datagram.destination == BROADCAST_ADDRESS)
    {
        return m_mac->GetState() == Mac::JOINED ? BROADCAST_ADDRESS : NO_ADDRESS;
    }
    const bool asks = m_isRoutingActive || (m_routing && datagram.destination != ANY_GATEWAY);
    return asks ? m_routing->Route(datagram, from) : parent;
}

bool
Forwarder::Enqueue(Datagram& datagram, uint16_t nextHop)
{
    if (nextHop == NO_ADDRESS || !m_mac->HasCellFor(nextHop))
    {
        Drop(datagram, DropCause::NO_ROUTE);
        return false;
    }
    if (m_fragmenter && m_fragmenter->MustSplit(datagram, nextHop))
    {
        return m_fragmenter->Split(datagram, nextHop);
    }
    if (!m_mac->Enqueue(nextHop, std::move(datagram))) // which moves it only if there is room
    {
        Drop(datagram, DropCause::QUEUE);
        return false;
    }
    return true;
}

[[gnu::noinline]] void
Forwarder::Drop(const Datagram& datagram, DropCause cause)
{
    constexpr const char* CAUSES[] = {"the queue is full",
                                      "no attempt was acknowledged",
                                      "it has no route",
                                      "it has failed",
                                      "it has no buffer for fragments",
                                      "it lacks a fragment"};
    NS_LOG_INFO(m_mac->Name(m_mac->GetAddress())
                << " drops a " << GetName(datagram.content) << " packet from "
                << m_mac->Name(datagram.origin) << " to " << m_mac->Name(datagram.destination)
                << ", as " << CAUSES[static_cast<size_t>(cause)]);
    if (datagram.content == Content::USER)
    {
        m_mac->NoteDropped(datagram, cause);
    }
}

void
Forwarder::Finish(const Datagram& datagram, uint16_t neighbor, uint32_t attempts, bool acked)
{
    if (neighbor == BROADCAST_ADDRESS)
    {
        return;
    }
    if (!acked)
    {
        Drop(datagram, DropCause::RETRIES);
    }
    const Fragment* fragment = m_fragmenter ? Fragment::Of(datagram) : nullptr;
    if (fragment && !acked)
    {
        m_fragmenter->NoteFailure(*fragment, neighbor);
    }
    if (m_isRoutingActive)
    {
        m_routing->NoteResult(fragment ? fragment->whole : datagram, neighbor, attempts, acked);
    }
}

void
Forwarder::Saturate(Ptr<const Packet> payload, Target target)
{
    std::erase_if(m_saturations, [&](const Saturation& old) {
        return !payload && old.target.destination == target.destination;
    });
    if (payload)
    {
        m_saturations.push_back({payload, target, NO_ADDRESS});
    }
    if (m_saturations.empty())
    {
        m_mac->SetSaturated({});
    }
    UpdateSaturation();
}

void
Forwarder::EndSaturation(Ptr<const Packet> payload)
{
    std::erase_if(m_saturations, [&](const Saturation& flow) { return flow.payload == payload; });
    m_saturations.empty() ? m_mac->SetSaturated({}) : UpdateSaturation();
}

void
Forwarder::UpdateSaturation()
{
    if (m_saturations.empty() || m_mac->GetState() != Mac::JOINED)
    {
        return;
    }
    std::set<uint16_t> nextHops;
    for (Saturation& flow : m_saturations)
    {
        Datagram trial{flow.payload, 0, m_mac->GetAddress(), std::nullopt, flow.target.destination};
        nextHops.insert(flow.nextHop = FindNextHop(trial, NO_ADDRESS));
    }
    nextHops.erase(NO_ADDRESS);
    m_mac->SetSaturated({nextHops.begin(), nextHops.end()});
}

void
Forwarder::Refill(uint16_t neighbor)
{
    const auto flow = std::ranges::find(m_saturations, neighbor, &Saturation::nextHop);
    if (flow != m_saturations.end())
    {
        std::rotate(flow, flow + 1, m_saturations.end());
        Send(m_saturations.back().payload, m_saturations.back().target);
    }
}

} // namespace ns3::tsch
