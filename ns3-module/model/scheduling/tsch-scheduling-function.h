// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SCHEDULING_FUNCTION_H
#define TSCH_SCHEDULING_FUNCTION_H

#include "ns3/tsch-mac.h"
#include "ns3/tsch-numbers.h"

namespace ns3::tsch
{

/**
 * Gives one node its cells. Each node gets an object of its own whenever it joins, which is told of
 * its parent and children. One more object, never bound, answers for the whole network.
 */
class SchedulingFunction : public Object, public CellUser
{
  public:
    /// What a node's function works with.
    struct Context
    {
        Mac* mac;                                         ///< the node's
        std::shared_ptr<const std::vector<uint64_t>> ids; ///< by address: as the user wrote it
        uint64_t seed;                                    ///< of the node's draws
        bool knowsChildren; ///< false where routing tells a node of none
        std::shared_ptr<const std::vector<uint64_t>> eui64s{}; ///< by address; by default ids
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @name For the whole network
    /// @{
    virtual HoppingSequence GetHopping() const = 0;

    /// Throws a ConfigError if the options have no meaning, alone or with a selector.
    virtual void Check(const ChannelSelector& selector) const;

    /// @return what may surprise a user
    virtual std::vector<std::string> GetWarnings(const ChannelSelector& selector) const;

    /// @return what GetBeaconSpacingS() gives once the node has joined
    virtual double PlanBeaconSpacingS(const SlotTemplate& times) const;

    /// @return whether it works only if routing tells each node its children
    virtual bool NeedsChildren() const;

    /// @return the most bytes that WriteHint() adds to a frame
    virtual uint32_t GetHintBytes() const;
    /// @}

    void Bind(const Context& context);

    /// The node has joined, and has no slotframe yet.
    virtual void Start();

    /// The node's parent has changed. Either may be NO_ADDRESS.
    virtual void ChangeParent(uint16_t former, uint16_t parent);

    /// The parent is now sure to know that this node is its child.
    virtual void ConfirmParent(uint16_t parent);
    virtual void AddChild(uint16_t child);
    virtual void RemoveChild(uint16_t child);
    virtual void ChangeTimeSource(uint16_t neighbor);

    /// A neighbour has shown itself to be a gateway, perhaps not for the first time.
    virtual void NoteGateway(uint16_t neighbor);

    /// @return whether packets that wait for a former parent or child are dropped
    virtual bool DropsStrandedPackets() const;

    /// @return the least mean time between the beacons of the node and all its neighbours together;
    /// infinity while the node may send none
    virtual double GetBeaconSpacingS() const;

  protected:
    /// @return whether the node is a gateway
    bool IsRoot() const
    {
        return m_mac->GetProfile().IsRoot();
    }

    /// @return whether the node may never relay
    bool IsLeaf() const
    {
        return m_mac->GetProfile().IsLeaf();
    }

    /// @return a node's id as the user wrote it, for hashes
    uint64_t GetId(uint16_t address) const;
    const std::vector<uint64_t>& GetIds() const;

    /// @return a node's EUI-64: its id if that is one, or else one such as a maker would give it
    uint64_t GetEui64(uint16_t address) const;

    Mac* m_mac{nullptr};        ///< the node's
    uint16_t m_self{0};         ///< its address
    bool m_knowsChildren{true}; ///< whether AddChild() is ever called
    FastRandom m_random;        ///< the node's own

  private:
    std::shared_ptr<const std::vector<uint64_t>> m_ids;    ///< by address
    std::shared_ptr<const std::vector<uint64_t>> m_eui64s; ///< by address
};

/// A scheduling function that needs no plan of the network.
class DistributedScheduler : public SchedulingFunction
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    HoppingSequence GetHopping() const override;
    void Check(const ChannelSelector& selector) const override;
    std::vector<std::string> GetWarnings(const ChannelSelector& selector) const override;

  protected:
    /// @return the length of the slotframe that carries most frames
    virtual uint32_t GetMainLength() const = 0;

    /// @return how many channel offsets there are
    uint32_t GetOffsetCount() const;

    /// @return OffsetsPerCell offsets, from one on and round again
    OffsetSet GetOffsetsFrom(uint32_t offset) const;

    /// @return a cell of the link with one neighbour, in which that link's selector chooses
    NodeCell MakeLinkCell(uint32_t slot,
                          uint32_t offset,
                          uint16_t options,
                          uint16_t neighbor) const;

    /// @return a cell in which a node listens to all; only a selector that learns nothing chooses
    NodeCell MakeReceiversCell(uint32_t slot,
                               uint32_t offset,
                               uint16_t options,
                               uint16_t receiver) const;

    /// Removes a slotframe's cells with a neighbour that have any of these options.
    void RemoveCellsWith(uint8_t handle,
                         uint16_t neighbor,
                         uint16_t options = NodeCell::TX | NodeCell::RX);

    /// Adds a slotframe with one cell in slot 0, in which all nodes send and listen.
    void AddCommonSlotframe(uint8_t handle, uint32_t length, uint16_t moreOptions = 0);

    uint32_t m_offsetsPerCell; ///< of a unicast cell

  private:
    NumberList m_hopping; ///< channel numbers
};

/// @return the attribute's default, the standard's sequence of 16 channels
NumbersValue GetDefaultHopping();

/// @return a warning if a slotframe's length keeps its cells off some channels
std::vector<std::string> WarnOfCommonFactor(const HoppingSequence& hopping, uint32_t length);

/// @return Thomas Wang's mix of 32 bits, cut to 16, which ALICE and OST place their cells with
uint16_t MixBits(uint32_t bits);

} // namespace ns3::tsch

#endif // TSCH_SCHEDULING_FUNCTION_H
