// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-neighbor-table.h"

namespace ns3::tsch
{

namespace detail
{

[[gnu::noinline]] uint16_t
NeighborTable::Add(uint16_t address)
{
    m_entries.emplace_back().address = address;
    m_entries.back().sequence = m_firstSequence;
    if (m_size < MOST_SEARCHED)
    {
        m_addresses[m_size] = address;
        return m_size++;
    }
    if (!m_index)
    {
        m_index = std::make_unique<std::unordered_map<uint16_t, uint16_t>>();
    }
    for (size_t entry = m_index->size(); entry < m_entries.size(); ++entry)
    {
        (*m_index)[m_entries[entry].address] = entry;
    }
    return m_size++;
}

void
NeighborTable::Push(Neighbor& neighbor, Datagram&& datagram, int64_t nowNs)
{
    if (m_queued++ == m_pool.size())
    {
        m_free = m_pool.size();
        m_pool.emplace_back();
    }
    const uint32_t place = std::exchange(m_free, m_pool[m_free].next);
    m_pool[place].datagram = std::move(datagram);
    m_pool[place].queuedNs = nowNs;
    (neighbor.length++ == 0 ? neighbor.head : m_pool[neighbor.tail].next) = place;
    neighbor.tail = place;
}

void
NeighborTable::PushAhead(Neighbor& neighbor, Datagram&& datagram, int64_t nowNs)
{
    const uint32_t last = neighbor.tail;
    Push(neighbor, std::move(datagram), nowNs);
    uint32_t before = neighbor.head;
    while (before != neighbor.tail && before != last &&
           m_pool[m_pool[before].next].datagram.content == Content::SIX_P)
    {
        before = m_pool[before].next;
    }
    if (before != neighbor.tail && before != last)
    {
        m_pool[neighbor.tail].next = std::exchange(m_pool[before].next, neighbor.tail);
        neighbor.tail = last;
    }
}

Datagram
NeighborTable::Pop(Neighbor& neighbor)
{
    Queued& head = m_pool[neighbor.head];
    const uint32_t next = std::exchange(head.next, m_free);
    m_free = std::exchange(neighbor.head, next);
    --neighbor.length;
    --m_queued;
    return std::move(head.datagram);
}

std::vector<Datagram>
NeighborTable::Remove(Neighbor& neighbor,
                      bool sparesHead,
                      const std::function<bool(const Datagram&)>& which)
{
    std::vector<Datagram> removed;
    for (uint32_t place = 0, length = neighbor.length; place < length; ++place)
    {
        const int64_t queuedNs = GetHead(neighbor).queuedNs;
        Datagram datagram = Pop(neighbor);
        if ((place == 0 && sparesHead) || !which(datagram))
        {
            Push(neighbor, std::move(datagram), queuedNs);
            continue;
        }
        removed.push_back(std::move(datagram));
        if (place == 0)
        {
            neighbor.attempts = 0;
            ++neighbor.sequence;
        }
    }
    return removed;
}

void
NeighborTable::ForEachQueued(const std::function<void(const Datagram&)>& visit) const
{
    for (const Neighbor& neighbor : m_entries)
    {
        for (uint32_t left = neighbor.length, place = neighbor.head; left > 0;
             --left, place = m_pool[place].next)
        {
            visit(m_pool[place].datagram);
        }
    }
}

} // namespace detail

} // namespace ns3::tsch
