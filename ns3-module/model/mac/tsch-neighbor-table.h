// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NEIGHBOR_TABLE_H
#define TSCH_NEIGHBOR_TABLE_H

#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-feedback.h"

#include <memory>
#include <span>
#include <unordered_map>

namespace ns3::tsch
{

namespace detail
{

/// What a MAC keeps for one neighbour, or for its broadcasts.
struct Neighbor
{
    /// @return whether it has a frame to send, or makes one on demand
    bool HasFrames() const
    {
        return length > 0 || isSaturated;
    }

    uint16_t address{BROADCAST_ADDRESS}; ///< short address
    uint16_t attempts{0};                ///< of the frame at the head of its queue
    uint16_t window{0};                  ///< shared cells still to skip
    uint8_t exponent{0};                 ///< of the backoff
    uint8_t sequence{0};                 ///< of the frame at the head of its queue
    uint16_t txCells{0};                 ///< cells that carry its frames alone
    uint16_t ownCells{0};                ///< such cells that count for its backoff alone
    bool isSaturated{false};             ///< an empty queue is filled at each cell
    uint8_t lastSequence{0};             ///< of the last frame from it
    bool wasSpared{false}; ///< the last shared cell gave way, and its backoff did not count it
    int64_t lastHeardNs{INT64_MIN}; ///< when the frame with lastSequence came

    uint32_t head{0};                                  ///< of its queue, in the pool
    uint32_t tail{0};                                  ///< of its queue, in the pool
    uint32_t length{0};                                ///< of its queue
    std::shared_ptr<SenderFeedback> uplink;            ///< tells the channel to it
    std::shared_ptr<ReceiverFeedback> downlink;        ///< tells the channel from it
    Ptr<ChannelSelector> energyObserver;               ///< its link's selector, if that senses
    std::array<const ChannelSelector*, 2> selectors{}; ///< of the links from and to it
    uint16_t selectorBytes{0};                         ///< the size of each of those selectors
    uint32_t frameEffort{0};                           ///< as in the Effort of the link from it
};

/// A MAC's neighbours, with a first-in, first-out queue for each.
class NeighborTable
{
  public:
    /// A packet that waits for its turn.
    struct Queued
    {
        Datagram datagram; ///< the packet
        int64_t queuedNs;  ///< when it entered the queue
        uint32_t next;     ///< in its queue, or among the free places
    };

    static constexpr uint16_t NO_ENTRY = UINT16_MAX; ///< of a node that is not in the table
    static constexpr uint16_t BROADCAST_ENTRY = 0;   ///< has the frames for all

    /// Sets the number of the first frame to each neighbour that is added from now on.
    void SetFirstSequence(uint8_t sequence)
    {
        m_firstSequence = sequence;
    }

    /// @return a neighbour's entry, or NO_ENTRY
    uint16_t Find(uint16_t address) const
    {
        if (m_index)
        {
            const auto found = m_index->find(address);
            return found == m_index->end() ? NO_ENTRY : found->second;
        }
        for (uint16_t entry = 0; entry < m_size; ++entry)
        {
            if (m_addresses[entry] == address)
            {
                return entry;
            }
        }
        return NO_ENTRY;
    }

    /// @return a neighbour, or null
    const Neighbor* Peek(uint16_t address) const
    {
        const uint16_t entry = Find(address);
        return entry == NO_ENTRY ? nullptr : &m_entries[entry];
    }

    /// @return a neighbour's entry, which is added if need be and never moves
    uint16_t Enter(uint16_t address)
    {
        const uint16_t entry = Find(address);
        return entry != NO_ENTRY ? entry : Add(address);
    }

    Neighbor& operator[](uint16_t entry)
    {
        return m_entries[entry];
    }

    const Neighbor& operator[](uint16_t entry) const
    {
        return m_entries[entry];
    }

    uint16_t GetSize() const
    {
        return m_size;
    }

    /// @return the packets in all queues
    uint32_t GetQueued() const
    {
        return m_queued;
    }

    Queued& GetHead(const Neighbor& neighbor)
    {
        return m_pool[neighbor.head];
    }

    /// @return all places for packets, in use or not
    std::span<const Queued> GetPool() const
    {
        return m_pool;
    }

    /// @return the place in the pool that a neighbour's next frame is in, or would take
    uint32_t GetNextPlace(const Neighbor& neighbor) const
    {
        return neighbor.length > 0 ? neighbor.head : m_free;
    }

    void Push(Neighbor& neighbor, Datagram&& datagram, int64_t nowNs);

    /// The same for a 6P message, which passes all but the head and other such messages.
    void PushAhead(Neighbor& neighbor, Datagram&& datagram, int64_t nowNs);
    Datagram Pop(Neighbor& neighbor);

    /// Takes the frames that pass a test out of a queue, but for its head if that is to be spared.
    std::vector<Datagram> Remove(Neighbor& neighbor,
                                 bool sparesHead,
                                 const std::function<bool(const Datagram&)>& which);

    /// Calls a function with each queued packet.
    void ForEachQueued(const std::function<void(const Datagram&)>& visit) const;

  private:
    static constexpr size_t MOST_SEARCHED = 12; ///< entries, beyond which an index pays

    uint16_t Add(uint16_t address);

    std::vector<Neighbor> m_entries{1}; ///< in the order of their coming
    std::vector<Queued> m_pool;         ///< the packets of all queues
    uint32_t m_free{0};                 ///< first free place in the pool, if any is
    uint32_t m_queued{0};               ///< places in use
    uint8_t m_firstSequence{0};         ///< of the frames to a new neighbour
    uint16_t m_size{1};                 ///< of m_entries

    /// Those of the first entries, so that a search need not load the entries themselves.
    std::array<uint16_t, MOST_SEARCHED> m_addresses{BROADCAST_ADDRESS};
    /// The entries by address; null until there are too many to search.
    std::unique_ptr<std::unordered_map<uint16_t, uint16_t>> m_index;
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_NEIGHBOR_TABLE_H
