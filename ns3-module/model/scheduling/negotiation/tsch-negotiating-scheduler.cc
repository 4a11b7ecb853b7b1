// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-negotiating-scheduler.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

#include <algorithm>

namespace ns3::tsch
{

// The cells of NegotiatingScheduler, and the checks that keep both ends' alike.

using detail::GetNowS;

NS_OBJECT_ENSURE_REGISTERED(NegotiatingScheduler);

TypeId
NegotiatingScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::NegotiatingScheduler")
            .SetParent<DistributedScheduler>()
            .SetGroupName("Tsch")
            .AddAttribute("IdleCheck",
                          "Silence in negotiated cells after which a node asks "
                          "whether the neighbour still has them [s]",
                          DoubleValue(1800),
                          MakeDoubleAccessor(&NegotiatingScheduler::m_idleCheckS),
                          MakeDoubleChecker<double>(60, 1e8))
            .AddAttribute("DraftSubId",
                          "Whether 6P's frames have the draft's sub-ID, 0xC9, which Contiki-NG "
                          "sends and Wireshark 4.0 needs",
                          BooleanValue(false),
                          MakeBooleanAccessor(&NegotiatingScheduler::m_hasDraftSubId),
                          MakeBooleanChecker());
    return tid;
}

void
NegotiatingScheduler::DoDispose()
{
    m_peers.clear();
    m_checkAlarm.Cancel();
    DistributedScheduler::DoDispose();
}

const std::vector<NegotiatingScheduler::Agreed>&
NegotiatingScheduler::GetAgreed(uint16_t neighbor)
{
    return m_peers[neighbor].cells;
}

bool
NegotiatingScheduler::CanSendTo(uint16_t neighbor)
{
    const Peer& peer = m_peers[neighbor];
    return !peer.isSuspended && std::ranges::any_of(peer.cells, &Agreed::sends);
}

void
NegotiatingScheduler::NoteNewCells(uint16_t)
{
}

bool
NegotiatingScheduler::IsFree(uint8_t handle, uint16_t slot) const
{
    const CellTable::Cycle* own = m_mac->GetCells().Find(handle);
    if (!own || slot >= own->length)
    {
        return false;
    }
    for (const CellTable::Cycle& cycle : m_mac->GetCells().GetSlotframes())
    {
        const auto cells = cycle.GetCellsFrom(0, slot);
        if (cycle.length == own->length && !cells.empty() && cells.front().slot == slot)
        {
            return false;
        }
    }
    return !IsLocked(slot) && std::ranges::none_of(m_peers, [&](const auto& each) {
        return each.second.isSuspended &&
               std::ranges::any_of(each.second.cells,
                                   [&](const Agreed& cell) { return cell.place.slot == slot; });
    });
}

bool
NegotiatingScheduler::IsLocked(uint16_t slot) const
{
    auto names = [slot](const Ptr<const SixPBody>& body) {
        return body && std::ranges::count(body->message.cells, slot, &SixPCell::slot) > 0;
    };
    return std::ranges::any_of(m_peers, [&](const auto& each) {
        return names(each.second.request) || names(each.second.response);
    });
}

void
NegotiatingScheduler::AdvanceSequence(Peer& peer)
{
    peer.sequence = peer.sequence % 255 + 1; // 0 stands for a fresh start alone
}

std::vector<SixPCell>
NegotiatingScheduler::DrawCandidates(uint8_t handle, uint32_t wanted)
{
    constexpr uint32_t SPARE = 4;
    std::vector<SixPCell> cells;
    for (uint32_t slot = 0; slot < m_mac->GetCells().Find(handle)->length; ++slot)
    {
        if (IsFree(handle, slot))
        {
            cells.push_back({static_cast<uint16_t>(slot), 0});
        }
    }
    const size_t count = std::min<size_t>(wanted + SPARE, cells.size());
    for (size_t i = 0; i < count; ++i)
    {
        std::swap(cells[i], cells[i + m_random.GetBelow(cells.size() - i)]);
        cells[i].offset = m_random.GetBelow(GetOffsetCount());
    }
    cells.resize(count);
    return cells;
}

void
NegotiatingScheduler::Install(uint16_t neighbor, const Agreed& cell, bool adds)
{
    const uint16_t direction = cell.sends ? NodeCell::TX : NodeCell::RX;
    if (adds)
    {
        m_mac->AddCell(cell.handle,
                       MakeLinkCell(cell.place.slot,
                                    cell.place.offset,
                                    direction | NodeCell::WATCHED,
                                    neighbor));
        return;
    }
    m_mac->RemoveCells(cell.handle, [&](const NodeCell& each) {
        return each.neighbor == neighbor && each.slot == cell.place.slot && each.Has(direction);
    });
}

void
NegotiatingScheduler::Commit(uint16_t neighbor,
                             const SixPMessage& request,
                             const SixPMessage& response,
                             bool isOwn)
{
    Peer& peer = m_peers[neighbor];
    AdvanceSequence(peer);
    peer.workedS = GetNowS();
    peer.checksLeft = peer.failures = 0;
    const bool sends = request.sends == isOwn;
    for (size_t i = 0; i < response.cells.size(); ++i)
    {
        if (request.code != SixPMessage::ADD)
        {
            Install(neighbor, {request.leaving[i], request.handle, sends}, false);
            std::erase_if(peer.cells, [&](const Agreed& cell) {
                return cell.place == request.leaving[i] && cell.handle == request.handle;
            });
        }
        if (request.code != SixPMessage::DELETE)
        {
            peer.cells.push_back({response.cells[i], request.handle, sends});
            Install(neighbor, peer.cells.back(), true);
        }
    }

    if (!m_checkAlarm.IsSet())
    {
        CheckPeers();
    }
    NoteNewCells(neighbor);
}

void
NegotiatingScheduler::Forget(uint16_t neighbor)
{
    for (const Agreed& cell : m_peers[neighbor].cells)
    {
        Install(neighbor, cell, false);
    }
    m_peers.erase(neighbor);
    NoteNewCells(neighbor);
}

void
NegotiatingScheduler::Suspend(uint16_t neighbor, bool isSuspended)
{
    Peer& peer = m_peers[neighbor];
    if (std::exchange(peer.isSuspended, isSuspended) == isSuspended)
    {
        return;
    }
    for (const Agreed& cell : peer.cells)
    {
        if (cell.sends)
        {
            Install(neighbor, cell, !isSuspended);
        }
    }
    NoteNewCells(neighbor);
}

void
NegotiatingScheduler::NoteCell(const NodeCell& cell, CellUse use)
{
    constexpr uint32_t MOST_ATTEMPTS = 256;
    constexpr uint32_t SUSPECT_FAILURES = 16;
    constexpr double SUSPECT_S = 30; // so that a busy link's run of bad luck stops nothing
    const auto found = use == CellUse::NONE ? m_peers.end() : m_peers.find(cell.neighbor);
    if (found == m_peers.end())
    {
        return;
    }
    Peer& peer = found->second;
    const auto agreed = std::ranges::find_if(peer.cells, [&](const Agreed& each) {
        return each.place.slot == cell.slot && each.handle == cell.handle;
    });
    if (agreed == peer.cells.end())
    {
        return;
    }
    peer.workedS = use == CellUse::SENT ? peer.workedS : GetNowS();
    if (!agreed->sends)
    {
        return;
    }
    agreed->acks += use == CellUse::ACKED;
    if (++agreed->attempts == MOST_ATTEMPTS)
    {
        agreed->attempts /= 2;
        agreed->acks /= 2;
        agreed->wasHalved = true;
    }
    peer.failures = use == CellUse::ACKED ? 0 : peer.failures + 1;
    if (peer.failures >= SUSPECT_FAILURES && GetNowS() - peer.workedS >= SUSPECT_S)
    {
        Doubt(peer);
    }
}

void
NegotiatingScheduler::Doubt(Peer& peer)
{
    constexpr uint32_t CHECKS = 3;
    peer.checksLeft = peer.checksLeft > 0 ? peer.checksLeft : CHECKS;
    if (!m_checkAlarm.IsSet())
    {
        m_checkAlarm.Set(0, [this] { CheckPeers(); });
    }
}

void
NegotiatingScheduler::Audit(uint16_t neighbor)
{
    if (Peer& peer = m_peers[neighbor]; !peer.cells.empty())
    {
        Doubt(peer);
        CheckPeers();
    }
}

void
NegotiatingScheduler::CheckPeers()
{
    m_checkAlarm.Set(m_random.GetBetween(30, 60), [this] { CheckPeers(); });
    for (auto& [neighbor, peer] : m_peers)
    {
        if (!peer.cells.empty() && GetNowS() - peer.workedS >= m_idleCheckS)
        {
            Doubt(peer);
        }
        if (peer.checksLeft > 0 && Request(neighbor, {.code = SixPMessage::COUNT}))
        {
            Suspend(neighbor, true); // the question must not go in a cell that is in doubt
        }
    }
}

} // namespace ns3::tsch
