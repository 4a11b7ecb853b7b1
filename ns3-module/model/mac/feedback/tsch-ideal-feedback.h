// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IDEAL_FEEDBACK_H
#define TSCH_IDEAL_FEEDBACK_H

#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-feedback.h"

namespace ns3::tsch
{

/// Both ends of a link in one object: each knows the other's mind at no cost, as the paper assumes.
class IdealFeedback : public SenderFeedback, public ReceiverFeedback
{
  public:
    /// @param selector the link's selector
    /// @param idleIsLoss whether a cell in which nothing was sent counts as a loss
    IdealFeedback(Ptr<ChannelSelector> selector, bool idleIsLoss);

    void SetSelector(Ptr<ChannelSelector> selector);

    uint8_t StartTransmit(const Opportunity& cell, FeedbackIe& dataIe) override;
    void ReceiveAck(const FeedbackIe& ackIe) override;
    uint8_t StartListen(const Opportunity& cell) override;
    void ReceiveData(const FeedbackIe& dataIe, FeedbackIe& ackIe) override;
    void FinishListen(bool received) override;

  private:
    void Choose(const Opportunity& cell);

    Ptr<ChannelSelector> m_selector; ///< makes the choice
    uint64_t m_asn{0};               ///< of the last choice
    uint8_t m_channel{0};            ///< chosen for the current cell, or 0
    bool m_idleIsLoss;               ///< Algorithm 1's literal rule
};

} // namespace ns3::tsch

#endif // TSCH_IDEAL_FEEDBACK_H
