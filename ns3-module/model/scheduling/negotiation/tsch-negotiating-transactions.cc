// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-negotiating-scheduler.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::tsch
{

// The 6P transactions of NegotiatingScheduler.

NS_LOG_COMPONENT_DEFINE("TschSixP");

bool
NegotiatingScheduler::RequestAdd(uint16_t neighbor, uint8_t handle, bool sends, uint32_t count)
{
    count = std::min(count, MOST_CELLS_ASKED);
    const std::vector<SixPCell> cells = DrawCandidates(handle, count);
    return !cells.empty() && Request(neighbor,
                                     {.code = SixPMessage::ADD,
                                      .handle = handle,
                                      .sends = sends,
                                      .count = std::min<uint16_t>(count, cells.size()),
                                      .cells = cells});
}

bool
NegotiatingScheduler::RequestDelete(uint16_t neighbor, uint8_t handle, bool sends, uint32_t count)
{
    std::vector<SixPCell> cells;
    for (const Agreed& cell : GetAgreed(neighbor))
    {
        if (cell.handle == handle && cell.sends == sends)
        {
            cells.push_back(cell.place);
        }
    }
    while (cells.size() > std::min(count, MOST_CELLS_ASKED))
    {
        cells.erase(cells.begin() + m_random.GetBelow(cells.size()));
    }
    return !cells.empty() && Request(neighbor,
                                     {.code = SixPMessage::DELETE,
                                      .handle = handle,
                                      .sends = sends,
                                      .count = cells.size(),
                                      .leaving = cells});
}

bool
NegotiatingScheduler::RequestRelocate(uint16_t neighbor, Agreed cell)
{
    const std::vector<SixPCell> cells = DrawCandidates(cell.handle, 1);
    return !cells.empty() && Request(neighbor,
                                     {.code = SixPMessage::RELOCATE,
                                      .handle = cell.handle,
                                      .sends = cell.sends,
                                      .count = 1,
                                      .leaving = {cell.place},
                                      .cells = cells});
}

void
NegotiatingScheduler::Clear(uint16_t neighbor)
{
    const uint8_t sequence = m_peers[neighbor].sequence;
    Forget(neighbor);
    Request(neighbor, {.code = SixPMessage::CLEAR, .sequence = sequence});
}

Ptr<const SixPBody>
NegotiatingScheduler::Send(uint16_t neighbor, SixPMessage message)
{
    NS_LOG_INFO(m_mac->Name(m_self)
                << " queues a 6P " << (message.isResponse ? "response" : "request") << " for "
                << m_mac->Name(neighbor) << ", with code " << +message.code << " and SeqNum "
                << +message.sequence);
    message.hasDraftSubId = m_hasDraftSubId;
    const auto body = Create<SixPBody>(std::move(message));
    m_mac->SendControl(Content::SIX_P, body, neighbor);
    return body;
}

bool
NegotiatingScheduler::Request(uint16_t neighbor, SixPMessage request)
{
    Peer& peer = m_peers[neighbor];
    if (peer.request || peer.response)
    {
        return false;
    }
    request.sequence = request.code == SixPMessage::CLEAR ? request.sequence : peer.sequence;
    peer.request = Send(neighbor, std::move(request));
    return true;
}

void
NegotiatingScheduler::NoteDeparture(const Datagram& datagram, uint16_t neighbor, bool acked)
{
    if (datagram.content != Content::SIX_P)
    {
        return;
    }
    Peer& peer = m_peers[neighbor];
    if (datagram.body == peer.response)
    {
        const auto question = std::exchange(peer.question, nullptr);
        const auto response = std::exchange(peer.response, nullptr);
        if (!acked)
        {
            Doubt(peer); // only the ACK may have been lost
        }
        else if (response->message.code == SixPMessage::SUCCESS)
        {
            Commit(neighbor, question->message, response->message, false);
        }
        else
        {
            AdvanceSequence(peer);
        }
    }
    else if (datagram.body == peer.request && acked)
    {
        Suspend(neighbor, false);

        uint32_t length = 0;
        for (const CellTable::Cycle& cycle : m_mac->GetCells().GetSlotframes())
        {
            length = std::max(length, cycle.length);
        }
        peer.timeout.Set(1e-6 * m_mac->GetLongestBackoff() * length * m_mac->GetTemplate().slotUs,
                         [this, neighbor] { GiveUp(neighbor, true); });
    }
    else if (datagram.body == peer.request)
    {
        GiveUp(neighbor, false);
    }
}

bool
NegotiatingScheduler::AwaitsResponse(uint16_t neighbor) const
{
    const auto peer = m_peers.find(neighbor);
    return peer != m_peers.end() && peer->second.timeout.IsSet() && !peer->second.response;
}

void
NegotiatingScheduler::GiveUp(uint16_t neighbor, bool counts)
{
    Peer& peer = m_peers[neighbor];
    const uint8_t command = std::exchange(peer.request, nullptr)->message.code;
    peer.timeout.Cancel();
    if (counts && command != SixPMessage::CLEAR)
    {
        AdvanceSequence(peer);
    }
    Suspend(neighbor, false);
    NoteNewCells(neighbor);
    if (command != SixPMessage::COUNT)
    {
        NoteOutcome(neighbor, command == SixPMessage::CLEAR ? Outcome::CLEARED : Outcome::FAILED);
    }
    else if (--peer.checksLeft == 0)
    {
        Clear(neighbor);
    }
}

void
NegotiatingScheduler::ReceiveSixP(const FrameBody& body, uint16_t from)
{
    const SixPMessage& message = static_cast<const SixPBody&>(body).message;
    const Peer& peer = m_peers[from];
    // The MAC forgets a frame after 20 s, and a backoff can be longer.
    std::vector<uint8_t> bytes = message.Serialize();
    if (bytes != peer.lastHeard ||
        (message.isResponse ? IsAwaited(message, peer) : message.code == SixPMessage::CLEAR))
    {
        const bool overlaps = !message.isResponse && peer.response;
        message.isResponse ? ReceiveResponse(message, from) : ReceiveRequest(message, from);
        // A request that got RESET has never been, and its sender may repeat it byte for byte.
        if (!overlaps || !m_peers[from].response)
        {
            m_peers[from].lastHeard = std::move(bytes);
        }
    }
}

bool
NegotiatingScheduler::IsAwaited(const SixPMessage& response, const Peer& peer)
{
    if (!peer.request)
    {
        return false;
    }
    // A neighbour that has restarted says so with a SeqNum of 0, whatever the request's.
    const SixPMessage& request = peer.request->message;
    return response.code == SixPMessage::ERR_SEQNUM ? request.code != SixPMessage::CLEAR
                                                    : response.sequence == request.sequence;
}

void
NegotiatingScheduler::ReceiveRequest(const SixPMessage& request, uint16_t from)
{
    auto reply = [&](SixPMessage response, uint8_t sequence) {
        response.isResponse = true;
        response.sequence = sequence;
        return Send(from, std::move(response));
    };
    Peer& peer = m_peers[from];
    const bool isClear = request.code == SixPMessage::CLEAR;
    // Within an open transaction the neighbour may be one ahead, but never back at the start.
    const bool isOpen = peer.request || peer.response;
    const bool isApart = request.sequence != peer.sequence && (!isOpen || request.sequence == 0);
    if (isClear || isApart)
    {
        const uint8_t sequence = isClear || peer.sequence != 0 ? request.sequence : 0;
        Forget(from);
        reply({.code = isClear ? SixPMessage::SUCCESS : SixPMessage::ERR_SEQNUM}, sequence);
        NoteOutcome(from, Outcome::CLEARED);
    }
    else if (peer.response)
    {
        reply({.code = SixPMessage::RESET}, request.sequence);
    }
    else
    {
        peer.response =
            reply(peer.request ? SixPMessage{.code = SixPMessage::ERR_BUSY} : Answer(request, peer),
                  request.sequence);
        peer.question = Create<SixPBody>(request);
    }
}

SixPMessage
NegotiatingScheduler::Answer(const SixPMessage& request, const Peer& peer) const
{
    if (request.code == SixPMessage::COUNT)
    {
        return {.count = peer.cells.size()};
    }
    for (const SixPCell& place : request.leaving)
    {
        if (std::ranges::none_of(peer.cells, [&](const Agreed& cell) {
                return cell.place == place && cell.sends != request.sends;
            }))
        {
            return {.code = SixPMessage::ERR_CELLLIST};
        }
    }
    SixPMessage response{.cells = request.code == SixPMessage::DELETE ? request.leaving
                                                                      : std::vector<SixPCell>()};
    for (const SixPCell& place : request.cells)
    {
        if (response.cells.size() < request.count && IsFree(request.handle, place.slot))
        {
            response.cells.push_back(place);
        }
    }
    const bool mustWait =
        response.cells.empty() && std::ranges::any_of(request.cells, [this](const SixPCell& place) {
            return IsLocked(place.slot);
        });
    return mustWait ? SixPMessage{.code = SixPMessage::ERR_LOCKED} : response;
}

void
NegotiatingScheduler::ReceiveResponse(const SixPMessage& response, uint16_t from)
{
    Peer& peer = m_peers[from];
    if (!IsAwaited(response, peer))
    {
        // It comes too late, and the neighbour will act on it once it has the ACK.
        if (!response.cells.empty() || response.count || response.code == SixPMessage::ERR_SEQNUM)
        {
            Doubt(peer);
        }
        return;
    }
    const SixPMessage request = peer.request->message;
    const bool isCheck = request.code == SixPMessage::COUNT;
    const bool isReset = response.code == SixPMessage::RESET;
    if (request.code == SixPMessage::CLEAR || isReset || response.code == SixPMessage::ERR_BUSY ||
        response.code == SixPMessage::ERR_LOCKED)
    {
        peer.checksLeft += isCheck; // it has answered, at least
        GiveUp(from, !isReset);     // after RESET, the transaction has never been
        return;
    }
    const auto& offered = request.code == SixPMessage::DELETE ? request.leaving : request.cells;
    const bool fits = isCheck ? response.count == peer.cells.size()
                              : !response.count && response.cells.size() <= request.count &&
                                    std::ranges::all_of(response.cells, [&](const SixPCell& place) {
                                        return std::ranges::count(offered, place) > 0;
                                    });
    if (response.code != SixPMessage::SUCCESS || !fits)
    {
        Clear(from);
        return;
    }
    peer.request = nullptr;
    peer.timeout.Cancel();
    Suspend(from, false);
    Commit(from, request, response, true);
    NoteNewCells(from);
    if (!isCheck)
    {
        NoteOutcome(from, response.cells.empty() ? Outcome::NO_ROOM : Outcome::DONE);
    }
}

} // namespace ns3::tsch
