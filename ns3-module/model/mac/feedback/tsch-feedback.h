// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FEEDBACK_H
#define TSCH_FEEDBACK_H

#include "ns3/tsch-frame.h"
#include "ns3/tsch-slotframe.h"

namespace ns3::tsch
{

/// How a link's sender comes to know the channel. It is asked only in cells that carry a frame.
class SenderFeedback
{
  public:
    virtual ~SenderFeedback() = default;

    /// Fills in the data frame's IE, if any. @return the channel to send on
    virtual uint8_t StartTransmit(const Opportunity& cell, FeedbackIe& dataIe) = 0;

    /// Takes in the IE of this cell's ACK.
    virtual void ReceiveAck(const FeedbackIe& ackIe) = 0;

    /// Tells that the link's cells have changed at this end.
    virtual void NoteNewCells()
    {
    }

    /// @return the ASN from which a cell that has no frame is to carry a probe
    virtual uint64_t GetProbeAsn() const
    {
        return UINT64_MAX;
    }

    /// @return whether a frame that waits is to let a probe go first
    virtual bool ProbesFirst() const
    {
        return false;
    }
};

/// How a link's receiver runs the selector and makes its choice known.
class ReceiverFeedback
{
  public:
    virtual ~ReceiverFeedback() = default;

    /// @return the channel to listen on
    virtual uint8_t StartListen(const Opportunity& cell) = 0;

    /// Takes in the IE of this cell's data frame, and fills in that of the ACK.
    virtual void ReceiveData(const FeedbackIe& dataIe, FeedbackIe& ackIe) = 0;

    /// Tells that this frame is no probe, and how long it and a probe are on the air.
    virtual void NoteTraffic(uint32_t /* frameBytes */, uint32_t /* probeBytes */)
    {
    }

    /// Ends the cell, in which a data frame arrived or not.
    virtual void FinishListen(bool received) = 0;

    /// Tells that the link's cells have changed at this end.
    virtual void NoteNewCells()
    {
    }
};

} // namespace ns3::tsch

#endif // TSCH_FEEDBACK_H
