// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SLOT_OPERATION_H
#define TSCH_SLOT_OPERATION_H

#include "ns3/tsch-hopping.h"
#include "ns3/tsch-node-names.h"
#include "ns3/tsch-slot-tally.h"

namespace ns3::tsch
{
namespace detail
{

/// Runs one node's slots. tsch-slot-operation.cc has the steps of a slot, in their order.
class SlotOperation
{
  public:
    /// What the node does in a slot.
    enum Action : uint8_t
    {
        SLEEP,
        SEND,
        WAIT, ///< its cell is for listening, but the medium need not know unless a frame comes
        LISTEN
    };

    /// The slot under way, or the last in which the node was awake.
    struct Slot
    {
        uint64_t asn{CellTable::NEVER};     ///< which slot it is
        Action action{SLEEP};               ///< what the node does in it
        bool isDue{false};                  ///< the node woke by itself, and the slot has not ended
        bool acked{false};                  ///< the frame that it sent got an ACK
        bool wasChannelBusy{false};         ///< CCA held its frame back
        bool hasOverheard{false};           ///< it received a frame that needs no ACK
        uint8_t channel{0};                 ///< on which it sends or listens
        uint16_t entry{Queues::NOTHING};    ///< whose frame it sends, while that is in its queue
        uint16_t heardFrom{NO_ADDRESS};     ///< the sender of the frame that it received
        MacSettings::Reception reception{}; ///< what it received
        NodeCell cell{};                    ///< the cell that runs
        Opportunity opportunity{};          ///< that cell's occurrence, with its channels
    };

    /// @param names what logs call the network's nodes
    SlotOperation(const MacSettings& settings,
                  const MacWiring& wiring,
                  const NodeNames& names,
                  Schedule& schedule,
                  Queues& queues,
                  Hopping& hopping,
                  SlotTally& tally);

    /// @name The steps of a slot
    /// @{
    /// @param isDue false if the node is only roused because a frame may reach it
    Action Begin(uint64_t asn, bool isDue);
    /// @param entry as Queues::Pick() gives it
    void Transmit(uint16_t entry);
    void NoteBusyChannel();
    void Listen();
    /// @return the ACK to send, valid until the slot ends, or null
    const Frame* ReceiveData(const Frame& data);
    void ReceiveAck(const Frame& ack);
    void ReceiveEnergy(uint8_t channel, bool busy);
    void ReceiveListenEnergy(bool busy);
    MacSettings::Reception FinishListen();
    MacSettings::TransmitResult FinishTransmit();
    void End();
    /// Tells the clock the next slot that needs the node. Call it when cells or queues change.
    void ScheduleWake();
    /// @}

    /// Takes a cell in place of Begin(), where a program runs each cell by hand.
    void BeginByHand(const NodeCell& cell, const Opportunity& opportunity)
    {
        m_slot.cell = cell;
        m_slot.opportunity = opportunity;
    }

    /// @return the slot for which the node is to be woken, or CellTable::NEVER
    uint64_t GetWakeAsn() const
    {
        return m_wakeAsn;
    }

    void CancelWake()
    {
        m_wakeAsn = CellTable::NEVER;
    }

    const Slot& GetSlot() const
    {
        return m_slot;
    }

    /// @return the data frame or ACK that the node sends in the slot
    const Frame& GetOutgoing() const
    {
        return m_outgoing;
    }

    /// @return the channel of the slot's cell, where no link's selector chooses
    uint8_t GetCommonChannel() const
    {
        return m_hopping.GetCommonChannel(m_slot.cell, m_slot.opportunity);
    }

    /// For statistics: marks the queued frame under way as a copy, since its packet has moved on.
    void MarkCrossed();

    const MacWiring& GetWiring() const
    {
        return m_wiring;
    }

    const Queues& GetQueues() const
    {
        return m_queues;
    }

  private:
    /// @return what the slot's cell sends, which is the backup if the winner has nothing
    uint16_t PickFrame(const Schedule::Choice& choice);
    void WriteFrame(uint16_t entry);
    /// Gives a frame to the time source the census report, if one is due and fits.
    void WriteCensus(FrameCensus& census);
    /// Counts the frame that has just been tried.
    void CountInCensus(FrameCensus& census);
    const Frame& WriteAck(const Frame& data, Neighbor& sender, double earlyUs);
    /// Tells the layers above of a frame that has left its queue.
    void ReportDeparture(const Datagram& datagram, uint32_t attempts);
    /// @return how long the medium has had the radio on
    int64_t GetSeenOnUs();

    uint64_t m_wakeAsn{CellTable::NEVER};       ///< the next slot that needs the node
    Slot m_slot;                                ///< under way
    const MacSettings& m_settings;              ///< the MAC's
    const MacWiring& m_wiring;                  ///< the MAC's
    Schedule& m_schedule;                       ///< chooses the cell
    Queues& m_queues;                           ///< choose the frame
    Hopping& m_hopping;                         ///< chooses the channel
    SlotTally& m_tally;                         ///< counts the slots
    ChannelSelector* m_energyObserver{nullptr}; ///< is told of the slot's energy; may be null
    Frame m_outgoing;                           ///< the slot's data frame or ACK
    Datagram m_incoming;                        ///< what the node received, until the slot ends
    double m_incomingClockUs{0};                ///< how far the clock of its sender is ahead
    std::vector<NodeCell> m_watched;            ///< the slot's cells that have the option WATCHED
    int64_t m_seenOnUs{0};    ///< the radio's time on, as a scanning node began to listen
    const NodeNames& m_names; ///< for logs
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_SLOT_OPERATION_H
