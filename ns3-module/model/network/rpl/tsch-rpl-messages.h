// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RPL_MESSAGES_H
#define TSCH_RPL_MESSAGES_H

#include "ns3/tsch-frame.h"

namespace ns3::tsch
{

namespace detail
{

constexpr uint16_t INFINITE_RANK = 0xFFFF; ///< of a node without a parent
constexpr uint32_t DIS_BYTES = 8;          ///< a request for DIOs, which has no fields

/// @return the next value of a lollipop counter (RFC 6550, 7.2), which runs up to 255 and then
/// round from 0 to 127
constexpr uint8_t
Increment(uint8_t counter)
{
    return counter == 127 ? 0 : counter + 1;
}

/// @return whether a lollipop counter's value is surely older than another
constexpr bool
IsOlder(uint8_t one, uint8_t other)
{
    constexpr int WINDOW = 16;
    // The counter outlasts restarts, so it passes through its straight part only once.
    if (one < 128 && other >= 128)
    {
        return false;
    }
    const int lead = (other - one) & (one < 128 ? 127 : 255);
    return lead > 0 && lead <= WINDOW;
}

/// What all nodes of a DODAG agree on, as its messages state it.
struct DodagSettings
{
    uint8_t mode{2};            ///< of operation: 0 without routes down, 1 non-storing, 2 storing
    uint8_t objective{1};       ///< 0 for OF0, 1 for MRHOF
    uint8_t dioMin{12};         ///< Trickle's shortest interval is 2 to this power, in ms
    uint8_t dioDoublings{8};    ///< of that interval
    uint8_t dioRedundancy{0};   ///< Trickle's k
    uint8_t lifetime{30};       ///< of a route, in lifetimeUnitS
    uint16_t lifetimeUnitS{60}; ///< the unit of lifetime
    uint16_t rankStep{128};     ///< MinHopRankIncrease
    bool hasDaoAcks{true};      ///< whether DAOs ask for an answer
    bool daoNamesDodag{false};  ///< whether DAOs carry the DODAGID
};

/// A node's offer to be a parent.
struct Dio : FrameBody
{
    Dio(const DodagSettings& dodag, uint16_t rank, uint8_t daoTrigger)
        : FrameBody(76),
          dodag(dodag),
          rank(rank),
          daoTrigger(daoTrigger)
    {
    }

    DodagSettings dodag; ///< of its sender
    uint16_t rank;       ///< its sender's
    uint8_t daoTrigger;  ///< changes when its children should send their DAOs again
};

/// A route down to a node, or its end.
struct Dao : FrameBody
{
    Dao(const DodagSettings& dodag,
        uint16_t target,
        uint16_t parent,
        uint8_t sequence,
        std::optional<uint8_t> pathSequence,
        bool isWithdrawal)
        : FrameBody(parent == NO_ADDRESS ? 20 : 36),
          dodag(dodag),
          target(target),
          parent(parent),
          sequence(sequence),
          pathSequence(pathSequence),
          isWithdrawal(isWithdrawal)
    {
    }

    DodagSettings dodag; ///< of its sender
    uint16_t target;     ///< the node
    uint16_t parent;     ///< its parent in non-storing mode, else NO_ADDRESS
    uint8_t sequence;    ///< for the DAO-ACK
    /// The target's count of its DAOs, which orders those that take different ways. A node that
    /// withdraws a route which it does not have knows none.
    std::optional<uint8_t> pathSequence;

    bool isWithdrawal; ///< its lifetime is 0
};

/// The way down that the root writes into a datagram in non-storing mode.
struct SourceRoute : FrameBody
{
    SourceRoute(uint32_t otherBytes, std::vector<uint16_t> path)
        : FrameBody(otherBytes + 2 * (std::max<size_t>(path.size(), 1) - 1)),
          path(std::move(path))
    {
    }

    std::vector<uint16_t> path;     ///< from the root's child to the destination
    Ptr<const FrameBody> message{}; ///< of another protocol, which travels this way; may be null
};

/// The answer to a DAO.
struct DaoAck : SourceRoute
{
    DaoAck(const Dao& dao, std::vector<uint16_t> path)
        : SourceRoute(8, std::move(path)),
          target(dao.target),
          sequence(dao.sequence)
    {
    }

    uint16_t target;  ///< of the DAO
    uint8_t sequence; ///< of the DAO
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_RPL_MESSAGES_H
