// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IN_BAND_RECEIVER_H
#define TSCH_IN_BAND_RECEIVER_H

#include "ns3/tsch-channel-plan.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-feedback.h"
#include "ns3/tsch-plan-receiver.h"

namespace ns3::tsch
{

/// The receiving end of in-band feedback: a PlanReceiver with its selector.
class InBandReceiver : public ReceiverFeedback
{
  public:
    /// Gives the link's cell after one of them.
    using NextCell = std::function<Opportunity(const Opportunity&)>;

    /// @param selector the link's selector
    /// @param next tells the link's cells to come
    /// @param channels those of the hopping sequence
    /// @param idleIsLoss whether every silent cell counts as a loss
    InBandReceiver(Ptr<ChannelSelector> selector,
                   NextCell next,
                   ChannelSet channels,
                   bool idleIsLoss);

    /// @param selector the link's selector
    /// @param slotframe holds the link's cells
    /// @param sender the link's sender
    /// @param idleIsLoss whether every silent cell counts as a loss
    InBandReceiver(Ptr<ChannelSelector> selector,
                   Ptr<const Slotframe> slotframe,
                   uint32_t sender,
                   bool idleIsLoss);

    uint8_t StartListen(const Opportunity& cell) override;
    void ReceiveData(const FeedbackIe& dataIe, FeedbackIe& ackIe) override;
    void FinishListen(bool received) override;
    void NoteNewCells() override;

  private:
    /// @return the selector's plan for a half, from this cell on
    PlanChoices MakeChoices(uint8_t half, SelectorNews news) const;

    Ptr<ChannelSelector> m_selector; ///< makes the choices
    NextCell m_next;                 ///< tells the link's cells
    ChannelSet m_channels;           ///< of the hopping sequence
    bool m_idleIsLoss;               ///< Algorithm 1's literal rule

    PlanReceiver m_core;  ///< the protocol
    Opportunity m_cell{}; ///< the current cell
};

} // namespace ns3::tsch

#endif // TSCH_IN_BAND_RECEIVER_H
