// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAC_USERS_H
#define TSCH_MAC_USERS_H

#include "ns3/tsch-node-cell.h"

namespace ns3::tsch
{

/// Why a packet was lost.
enum class DropCause
{
    QUEUE,     ///< a queue was full
    RETRIES,   ///< no attempt was acknowledged, or the receiver took it for a duplicate
    NO_ROUTE,  ///< a node knew no way on, or left the network
    DOWN,      ///< a node failed while it held the packet
    NO_BUFFER, ///< a node had no room for the fragments of one more packet
    TIMEOUT    ///< a node gave up waiting for the rest of its fragments
};

/// What a MAC tells the layer that forwards packets.
class MacUser
{
  public:
    virtual ~MacUser() = default;

    /// A new frame has come from a neighbour.
    virtual void Receive(Datagram& datagram, uint16_t from) = 0;

    /// A frame has left a neighbour's queue after so many attempts.
    virtual void Finish(const Datagram& datagram,
                        uint16_t neighbor,
                        uint32_t attempts,
                        bool acked) = 0;

    /// A cell has found the queue of a saturated neighbour empty.
    virtual void Refill(uint16_t neighbor) = 0;
};

/// What a MAC tells the layer that gives it its cells.
class CellUser
{
  public:
    virtual ~CellUser() = default;

    /// A cell with the option WATCHED has passed.
    virtual void NoteCell(const NodeCell& /* cell */, CellUse /* use */)
    {
    }

    /// A frame is offered to a neighbour's queue, which may be full, or that queue is saturated.
    virtual void NoteOffer(uint16_t /* neighbor */)
    {
    }

    /// No frame comes of an offer: the queue was full, or is no longer saturated.
    virtual void NoteVoidOffer(uint16_t /* neighbor */)
    {
    }

    /// A frame has left a neighbour's queue.
    virtual void NoteDeparture(const Datagram& /* datagram */,
                               uint16_t /* neighbor */,
                               bool /* acked */)
    {
    }

    /// A 6P message has come.
    virtual void ReceiveSixP(const FrameBody& /* message */, uint16_t /* from */)
    {
    }

    /// May put a hint in a unicast frame that is about to be sent.
    virtual void WriteHint(Frame& /* data */)
    {
    }

    /// Reads a frame's hint, and may put one in the ACK.
    virtual void ReadHint(const Frame& /* data */, Frame& /* ack */)
    {
    }

    /// Reads the hint of the ACK to a frame.
    virtual void ReadAckHint(const Frame& /* data */, const Frame& /* ack */)
    {
    }
};

} // namespace ns3::tsch

#endif // TSCH_MAC_USERS_H
