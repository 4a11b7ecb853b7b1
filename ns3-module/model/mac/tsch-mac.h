// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAC_H
#define TSCH_MAC_H

#include "ns3/traced-callback.h"
#include "ns3/tsch-released-mac.h"
#include "ns3/tsch-slot-operation.h"

#include <deque>
#include <memory>

namespace ns3::tsch
{

class SlotEngine;

/**
 * One node's TSCH MAC, as the layers above and the medium see it. Its parts do the work: the
 * Schedule chooses a slot's cell, the Queues its frame and the Hopping its channel, and the
 * SlotOperation runs the slot. A SlotEngine wakes it. docs/mac.md has its rules.
 */
class Mac : public Object, public RadioUser, public detail::MacSettings, public compat::ReleasedMac
{
  public:
    /// Signature of the trace sources of packets.
    typedef void (*DatagramTracedCallback)(const Datagram& datagram);

    /// Signature of the Drop trace source.
    typedef void (*DropTracedCallback)(const Datagram& datagram, DropCause cause);

    /// @return the object TypeId
    static TypeId GetTypeId();

    Mac();

    /// Joins a medium as the node with this index. It keeps its user alive, and disposes of it.
    template <typename User>
    void Connect(Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device, Ptr<User> user)
    {
        m_userObject = user;
        m_wiring.user = PeekPointer(user);
        m_wiring.medium = medium;
        m_wiring.address = address;
        medium->Attach(address, device, this);
    }

    /// Tells it what all nodes are, by address. It acts only on its own profile.
    void SetProfiles(std::shared_ptr<const std::vector<NodeProfile>> profiles);

    /// Has a clock wake it from now on, or none if that is null.
    void SetClock(detail::SlotClock* clock);

    /// Makes it part of a network, before any cell is added.
    void Join(uint16_t pan,
              std::shared_ptr<const HoppingSequence> hopping,
              std::shared_ptr<detail::LinkDirectory> links);
    void SetCellUser(CellUser* user);
    void SetSync(Sync* sync);
    void Seed(uint64_t seed);

    /// Throws a ConfigError if its options do not fit each other or the medium.
    void Check(const Medium& medium) const;

    /// Keeps room in each frame. Call it before Connect().
    void Reserve(bool withFeedback, uint32_t routingBytes, uint32_t hintBytes);

    /// Gives its frames other than the plain format. Call it before Connect().
    void SetFormat(std::shared_ptr<const FrameFormat> format);

    /// @return null for plain frames
    const FrameFormat* GetFormat() const;

    /// Says whether it has the keys to secure its frames, as it has by default.
    void SetKeys(bool hasKeys);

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

    /// @name A hopping sequence that a gateway's SequenceSelector changes
    /// @{
    /// Makes it so, after Join() and before any cell is added.
    void ShareSequence(bool countsFrames = false);
    /// @return the node's count of frames, if the network's selector learns from those
    detail::FrameCensus* GetCensus() const;

    /// @return the sequence for beacons to carry; null unless it is shared
    std::shared_ptr<const HoppingSequence> GetSharedSequence() const;

    /// Hops by a beacon's sequence from now on, if it has one.
    void AdoptSequence(std::shared_ptr<const HoppingSequence> hopping);
    /// Has this node run the selector and tell a listener of each change. Without one it ceases to.
    void LeadSequence(detail::Hopping::Listener listener);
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

    /// @return how many more frames of a kind a neighbour's queue would take
    uint32_t GetQueueRoom(uint16_t neighbor, Content content) const;

    /// @return the frames that wait for a neighbour, and one more if it is saturated
    uint32_t GetBacklog(uint16_t neighbor) const;
    void ForEachQueued(const std::function<void(const Datagram&)>& visit) const;
    /// @}

    /// @name What the layer above reports of packets, for the trace sources
    /// @{
    void NoteGenerated(const Datagram& datagram);
    void NoteDelivered(const Datagram& datagram);
    void NoteDropped(const Datagram& datagram, DropCause cause);
    /// @}

    const NodeProfile& GetProfile() const;
    /// @return what logs call a node
    std::string Name(uint16_t address) const;
    MacUser& GetUser() const;
    int64_t GetNowNs() const;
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

    /// @return the bytes that a frame to one neighbour leaves to a PayloadCodec
    uint32_t GetCodecRoom() const;

    /// @return whether a frame has room for a datagram, or else fragments will carry it
    bool Fits(const Datagram& datagram) const;
    const SlotCounts& GetSlotCounts() const;
    const PacketCounts& GetPacketCounts() const;

    /// @return the part that an engine drives
    detail::SlotOperation& GetSlotOperation()
    {
        return m_operation;
    }

  private:
    friend class compat::ReleasedMac;

    void DoDispose() override;

    const Frame* ReceiveData(const Frame& data) override;
    void ReceiveAck(const Frame& ack) override;
    void ReceiveEnergy(uint8_t channel, bool busy) override;
    void ReceiveListenEnergy(bool busy) override;
    void NoteBusyChannel() override;
    int64_t GetUnseenOnUs() const override;

    /// @return a frame to one neighbour with the IEs that room is kept for, and no payload
    Frame MakeEmptyFrame(uint32_t feedbackBytes) const;

    /// Tells the queues and a link's feedback that a cell has come (1) or gone (-1).
    void NoteCellChange(const NodeCell& cell, int change);

    detail::MacWiring m_wiring;        ///< what lies around it
    detail::Queues m_queues;           ///< what it has to send
    detail::Schedule m_schedule;       ///< its cells
    detail::Hopping m_hopping;         ///< its channels
    mutable detail::SlotTally m_tally; ///< how it has spent its slots
    detail::NodeNames m_names;         ///< has all nodes' profiles
    detail::SlotOperation m_operation; ///< runs its slots

    std::shared_ptr<const FrameFormat> m_format; ///< null for plain frames
    bool m_reservesFeedback{true}; ///< whether a data frame may carry the feedback's IE
    uint8_t m_routingBytes{0};     ///< of the routing protocol's header, in a data frame
    PacketCounts m_packets;        ///< for statistics
    Ptr<Object> m_userObject;      ///< keeps the layer above alive

    TracedCallback<const Datagram&> m_generateTrace;        ///< a packet starts here
    TracedCallback<const Datagram&> m_deliverTrace;         ///< a packet ends here
    TracedCallback<const Datagram&> m_queueDropTrace;       ///< the queue was full
    TracedCallback<const Datagram&> m_retryDropTrace;       ///< no attempt was acknowledged
    TracedCallback<const Datagram&, DropCause> m_dropTrace; ///< a packet is given up, for any cause
};

} // namespace ns3::tsch

#endif // TSCH_MAC_H
