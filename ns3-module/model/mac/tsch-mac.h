// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAC_H
#define TSCH_MAC_H

#include "ns3/traced-callback.h"
#include "ns3/tsch-cell-table.h"
#include "ns3/tsch-link-directory.h"
#include "ns3/tsch-mac-users.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-neighbor-table.h"
#include "ns3/tsch-sequence-selector.h"
#include "ns3/tsch-slot-counts.h"

#include <deque>
#include <memory>

namespace ns3::tsch
{

class Forwarder;
class SlotEngine;
class Sync;

/**
 * One node's TSCH MAC: its slotframes, a queue and a backoff for each neighbour, retries and
 * duplicate rejection. A SlotEngine wakes it. docs/mac.md has its rules.
 */
class Mac : public Object, public RadioUser
{
  public:
    /// How the two ends of a link agree on the channel.
    enum Feedback
    {
        IDEAL,
        IN_BAND
    };

    /// Whether the node takes part.
    enum State
    {
        DOWN,
        SCANNING,
        JOINED
    };

    /// What became of a data frame, as its sender sees it.
    struct TransmitResult
    {
        bool acked;       ///< an ACK came back
        bool gaveUp;      ///< none did, and this was the last attempt
        int64_t queuedNs; ///< when the packet entered the queue
    };

    /// What a receiver got in a cell.
    enum class Reception
    {
        NOTHING,
        DUPLICATE,
        FRESH
    };

    /// Signature of the trace sources of packets.
    typedef void (*DatagramTracedCallback)(const Datagram& datagram);

    /// Signature of the Drop trace source.
    typedef void (*DropTracedCallback)(const Datagram& datagram, DropCause cause);

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Joins a medium as the node with this index, under a Forwarder of its own.
    void Attach(Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device);

    /// Makes it part of a network, before any cell is added.
    void Join(uint16_t pan,
              std::shared_ptr<const HoppingSequence> hopping,
              std::shared_ptr<detail::LinkDirectory> links);
    void SetCellUser(CellUser* user);
    void SetSync(Sync* sync);
    void Seed(uint64_t seed);

    /// Throws a ConfigError if its options do not fit each other or the medium.
    void Check(const Medium& medium) const;

    /// Keeps room in each frame. Call it before Attach().
    void Reserve(bool feedback, uint32_t routingBytes, uint32_t hintBytes);

    /// Leaving JOINED empties the cells and queues. Call it between slots, as in WhenIdle().
    void SetState(State state);

    /// Calls a function at once, or when the slot under way has ended.
    void WhenIdle(std::function<void()> function);

    /// @name Cells
    /// @{
    void AddSlotframe(uint8_t handle, uint32_t length, CellTable::Mover mover = nullptr);
    void RemoveSlotframe(uint8_t handle);
    void AddCell(uint8_t handle, NodeCell cell);
    void RemoveCells(uint8_t handle, const std::function<bool(const NodeCell&)>& which);
    const CellTable& GetCells() const;
    const HoppingSequence& GetHopping() const;
    /// @}

    /// @name A hopping sequence that the gateway's SequenceSelector changes
    /// @{
    /// Makes it so, after Join() and before any cell is added.
    void ShareSequence();

    /// @return the sequence for beacons to carry; null unless it is shared
    std::shared_ptr<const HoppingSequence> GetSharedSequence() const;

    /// Hops by a beacon's sequence from now on, if it has one.
    void AdoptSequence(std::shared_ptr<const HoppingSequence> hopping);
    /// @}

    /// @name Queues
    /// @{
    /// Queues a frame for a neighbour or BROADCAST_ADDRESS. @return false if there is no room
    bool Enqueue(uint16_t neighbor, Datagram&& datagram);

    /// The same for a protocol's own message. One of 6P always finds room, near the front.
    bool SendControl(Content content, Ptr<const FrameBody> body, uint16_t neighbor);

    /// Takes the frames that pass a test out of a neighbour's queue, but none that is on the air.
    std::vector<Datagram> Recall(uint16_t neighbor,
                                 const std::function<bool(const Datagram&)>& which);
    /// Has a beacon sent in the next advertising cell.
    void SendBeacon();

    /// Sets the neighbours whose queues are refilled whenever a cell finds them empty.
    void SetSaturated(const std::vector<uint16_t>& neighbors);

    /// @return whether a frame for a neighbour would find a cell
    bool HasCellFor(uint16_t neighbor) const;
    uint32_t GetQueueLength() const;
    uint32_t GetQueueLength(uint16_t neighbor) const;

    /// @return the frames that wait for a neighbour, and one more if it is saturated
    uint32_t GetBacklog(uint16_t neighbor) const;
    void ForEachQueued(const std::function<void(const Datagram&)>& visit) const;
    /// @}

    uint16_t GetAddress() const;
    uint16_t GetPan() const;
    State GetState() const;
    SlotTemplate GetTemplate() const;

    /// @return the sender of the frame that came in the last cell in which it listened
    uint16_t GetLastSender() const;

    /// @return the first slot that has not begun
    uint64_t GetNextAsn() const;

    /// @return the most shared cells that the retries of one frame can wait
    uint32_t GetLongestBackoff() const;

    /// @return the largest payload, in bytes, beside a datagram's forwarding header
    uint32_t GetMaxPayload(bool withEnvelope) const;

    /// @return whether a frame has room for a datagram
    bool Fits(const Datagram& datagram) const;
    const SlotCounts& GetSlotCounts() const;
    const PacketCounts& GetPacketCounts() const;

    /// @name Short cuts to the Forwarder
    /// @{
    Forwarder& GetForwarder() const;

    /// Queues a new packet for the gateway. @return false if it was dropped
    bool Send(Ptr<const Packet> payload, std::optional<Datagram::Envelope> envelope = {});

    /// Makes a packet of this payload whenever a cell finds the queue to the parent empty.
    void Saturate(Ptr<const Packet> payload);
    /// @}

    /// @name A fixed tree, wired and clocked by hand
    /// @{
    /// Sets up the link from a child to this node. @return its number for StartListen()
    uint32_t AddChild(Mac& child, Ptr<ChannelSelector> selector, Ptr<const Slotframe> slotframe);

    /// Starts a cell to the parent. @return the channel, or 0 if there is nothing to send
    uint8_t StartTransmit(const Opportunity& cell);

    /// Ends a cell in which a frame was sent.
    TransmitResult FinishTransmit();

    /// Starts a cell from a child. @return the channel
    uint8_t StartListen(uint32_t child, const Opportunity& cell);

    /// Ends a cell in which it listened, and passes on what arrived.
    Reception FinishListen(int64_t nowNs);

    /// Hints to the processor's cache, which change no result.
    void PrefetchQueue() const;
    void PrefetchUplink() const;
    void PrefetchChild(uint32_t child) const;
    /// @}

  private:
    friend class Forwarder;
    friend class SlotEngine;

    /// What the node does in a slot.
    enum Action : uint8_t
    {
        SLEEP,
        SEND,
        WAIT, ///< its cell is for listening, but the medium need not know unless a frame comes
        LISTEN
    };

    static constexpr uint16_t NO_ENTRY = detail::NeighborTable::NO_ENTRY; ///< nothing to send
    static constexpr uint16_t BEACON_ENTRY = NO_ENTRY - 1;                ///< a beacon to send
    static constexpr uint16_t PROBE_ENTRY = NO_ENTRY - 2;                 ///< a probe to send
    static constexpr uint32_t PREFETCH_DEPTHS = 5; ///< of pointers that are followed

    void DoDispose() override;
    const Frame* ReceiveData(const Frame& data) override;
    void ReceiveAck(const Frame& ack) override;
    void ReceiveEnergy(uint8_t channel, bool busy) override;
    void ReceiveListenEnergy(bool busy) override;
    void PrefetchReception() const override;

    /// Starts to load what a slot needs. Each depth follows pointers that the last has loaded.
    void PrefetchForStart(uint32_t depth, uint64_t asn) const;
    void PrefetchForEnd(uint32_t depth) const;
    void PrefetchNeighbor(const NodeCell& cell) const;
    void NoteBusyChannel() override;
    int64_t GetUnseenOnUs() const override;

    /// Gives a cell's link its feedback, if it has none.
    void Connect(NodeCell& cell);

    /// @return whether a cell's link has its feedback in another slotframe
    bool ReportsElsewhere(const NodeCell& cell) const;
    void CountCell(const NodeCell& cell, int change);
    Opportunity GetOpportunity(const NodeCell& cell, uint32_t length, uint64_t round) const;
    Opportunity FindNextCellFrom(uint16_t neighbor, const Opportunity& cell) const;

    /// Adds the slots so far to the counts, before what they depend on changes.
    void Settle() const;

    /// Tells the engine the next slot in which the node has anything to do.
    void Rewake();
    bool Matters(const NodeCell& cell) const;

    /// Chooses a slot's cell, and sends in it if the node woke by itself and has a frame.
    Action Prepare(uint64_t asn, bool isDue);
    bool Outranks(const NodeCell& cell, const NodeCell& best, uint64_t round) const;

    /// @return the entry whose frame a cell sends, BEACON_ENTRY, PROBE_ENTRY or NO_ENTRY
    uint16_t PickQueue(const NodeCell& cell);
    bool IsReady(uint16_t entry, const NodeCell& cell);

    /// @return whether a cell's link has been silent for as long as its receiver allows
    bool IsProbeDue(const NodeCell& cell) const;
    uint64_t FindNextProbe() const;
    SequenceSelector* GetSequenceSelector() const;
    /// @param mayCount false for a cell that gave way to its backup, under TSCH-Sim's rule
    void CountDownBackoffs(const NodeCell& cell, bool mayCount = true);
    void SetWindow(detail::Neighbor& neighbor, uint16_t window);

    /// @return the channel of a cell that no link's selector chooses for
    uint8_t GetCommonChannel();
    void Transmit(uint16_t entry);
    void Listen();
    /// @return whether a frame has the number of its sender's last, and follows that soon
    bool IsDuplicate(const Frame& data, detail::Neighbor& sender);
    /// @return how long the medium has had the radio on
    int64_t GetSeenOnUs() const;
    void EndSlot();

    /// Marks the frame under way as a copy, since its packet has moved on.
    void MarkCrossed();
    int64_t GetNowNs() const;

    // The slot under way.
    uint64_t m_plannedAsn{CellTable::NEVER}; ///< which it is
    uint64_t m_wakeAsn{CellTable::NEVER};    ///< the next in which the node has anything to do
    Action m_action{SLEEP};                  ///< what the node does
    bool m_isDue{false};                     ///< it woke by itself, and the slot has not ended
    bool m_acked{false};                     ///< of the frame sent
    bool m_wasBlocked{false};                ///< the channel was busy
    bool m_hasHeard{false};                  ///< a frame that needs no ACK
    uint8_t m_channel{0};                    ///< in use
    uint16_t m_entry{NO_ENTRY};              ///< whose frame is sent, while that is in its queue
    uint16_t m_heardFrom{NO_ADDRESS};        ///< the sender of m_incoming
    Reception m_reception{};                 ///< what arrived
    NodeCell m_cell{};                       ///< that runs
    Opportunity m_opportunity{};             ///< its occurrence
    ChannelSelector* m_senser{nullptr};      ///< is told of its energy; may be null

    uint16_t m_address{0};                            ///< this node
    uint16_t m_pan{DEFAULT_PAN_ID};                   ///< its network
    State m_state{JOINED};                            ///< whether it takes part
    bool m_beaconWaits{false};                        ///< for an advertising cell
    bool m_probes{false};                             ///< whether any receiver has asked it to
    bool m_sharesSequence{false};                     ///< whether m_hopping may change
    uint32_t m_saturated{0};                          ///< neighbours that are
    uint32_t m_backingOff{0};                         ///< neighbours with a window above 0
    uint32_t m_wakingCells{0};                        ///< that are WATCHED or EAGER
    uint32_t m_openCells{0};                          ///< that carry frames to any neighbour
    CellTable m_cells;                                ///< its slotframes
    detail::NeighborTable m_neighbors;                ///< and their queues
    SlotEngine* m_engine{nullptr};                    ///< wakes it
    MacUser* m_user{nullptr};                         ///< the Forwarder
    CellUser* m_cellUser{nullptr};                    ///< may be null
    Sync* m_sync{nullptr};                            ///< null if time is ideal
    Ptr<Medium> m_medium;                             ///< carries the frames
    std::shared_ptr<const HoppingSequence> m_hopping; ///< maps offsets to channels

    uint32_t m_maxRetries; ///< attempts after the first
    uint32_t m_capacity;   ///< packets in all queues, the one being sent included
    std::optional<double> m_neighborCapacity; ///< packets in one of them
    uint8_t m_controlCapacity;                ///< further places, for control frames alone
    uint8_t m_minExponent;                    ///< of the backoff
    uint8_t m_maxExponent;                    ///< of the backoff
    bool m_countsYielded; ///< whether a cell that gives way to its backup counts for backoffs
    bool m_assesses;      ///< whether the channel is clear, before sending
    bool m_idleIsLoss;    ///< Algorithm 1's literal rule
    Feedback m_feedback;  ///< of all links
    double m_slotMs;      ///< length of a slot
    uint32_t m_rxWaitUs;  ///< how long a receiver waits for a frame
    bool m_reservesFeedback{true}; ///< whether a data frame may carry the IE
    uint8_t m_routingBytes{0};     ///< that a data frame may carry
    uint8_t m_hintBytes{0};        ///< that a data frame may carry

    Frame m_outgoing;                ///< the current cell's data frame or ACK
    Datagram m_incoming;             ///< held until the cell ends
    double m_incomingClockUs{0};     ///< of its sender
    std::vector<NodeCell> m_watched; ///< those of the current slot
    FastRandom m_random;             ///< draws backoffs

    mutable SlotCounts m_counts;        ///< for the energy model
    mutable uint64_t m_settledAsn{0};   ///< up to which they are complete
    mutable int64_t m_unseenListens{0}; ///< slots with a cell for listening that the node skipped
    mutable int64_t m_unseenCounted{0}; ///< as many of them as m_counts holds
    PacketCounts m_packets;             ///< for statistics
    std::shared_ptr<detail::LinkDirectory> m_links;        ///< has the selectors
    int64_t m_seenOnUs{0};                                 ///< as a scanning node began to listen
    std::vector<uint16_t> m_wiredChildren;                 ///< in the order of AddChild()
    std::shared_ptr<const HoppingSequence> m_firstHopping; ///< that a node without time scans on
    Ptr<Object> m_forwarder;                               ///< keeps m_user alive

    TracedCallback<const Datagram&> m_generateTrace;        ///< a packet starts here
    TracedCallback<const Datagram&> m_deliverTrace;         ///< a packet ends here
    TracedCallback<const Datagram&> m_queueDropTrace;       ///< the queue was full
    TracedCallback<const Datagram&> m_retryDropTrace;       ///< no attempt was acknowledged
    TracedCallback<const Datagram&, DropCause> m_dropTrace; ///< for any cause
};

} // namespace ns3::tsch

#endif // TSCH_MAC_H
