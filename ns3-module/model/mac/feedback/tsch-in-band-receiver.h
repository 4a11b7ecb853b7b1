// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IN_BAND_RECEIVER_H
#define TSCH_IN_BAND_RECEIVER_H

#include "ns3/tsch-channel-plan.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-feedback.h"
#include "ns3/tsch-plan-receiver.h"
#include "ns3/tsch-probe-budget.h"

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

    /// Has the sender probe, at most so many times for each data frame. Call it before any cell.
    void LimitProbes(double most);

    uint8_t StartListen(const Opportunity& cell) override;
    void ReceiveData(const FeedbackIe& dataIe, FeedbackIe& ackIe) override;
    void NoteTraffic(uint32_t frameBytes, uint32_t probeBytes) override;
    void FinishListen(bool received) override;
    void NoteNewCells() override;

  private:
    /// @return the selector's news, with the time for a probe if the selector does not set that
    SelectorNews GetNews() const;

    /// @return the selector's plan for a half, from this cell on
    PlanChoices MakeChoices(uint8_t half, SelectorNews news) const;

    Ptr<ChannelSelector> m_selector; ///< makes the choices
    NextCell m_next;                 ///< tells the link's cells
    ChannelSet m_channels;           ///< of the hopping sequence
    bool m_idleIsLoss;               ///< Algorithm 1's literal rule

    PlanReceiver m_core;                 ///< the protocol
    Opportunity m_cell{};                ///< the current cell
    std::optional<ProbeBudget> m_probes; ///< unless there are none, or the selector times them
    uint64_t m_countedAsn{0};            ///< of the last cell that the budget was told of
    bool m_hasTraffic{false}; ///< whether the current cell has brought a frame that is no probe
};

} // namespace ns3::tsch

#endif // TSCH_IN_BAND_RECEIVER_H
