// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IN_BAND_SENDER_H
#define TSCH_IN_BAND_SENDER_H

#include "ns3/tsch-channel-plan.h"
#include "ns3/tsch-feedback.h"
#include "ns3/tsch-plan-sender.h"

namespace ns3::tsch
{

/// The sending end of in-band feedback: it follows the plans of the ACKs that it has received.
class InBandSender : public SenderFeedback
{
  public:
    uint8_t StartTransmit(const Opportunity& cell, FeedbackIe& dataIe) override;
    void ReceiveAck(const FeedbackIe& ackIe) override;
    void NoteNewCells() override;
    uint64_t GetProbeAsn() const override;
    bool ProbesFirst() const override;

  private:
    PlanSender m_core;    ///< the protocol
    Opportunity m_cell{}; ///< of the last frame
};

} // namespace ns3::tsch

#endif // TSCH_IN_BAND_SENDER_H
