// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_AUTONOMOUS_SCHEDULER_H
#define TSCH_AUTONOMOUS_SCHEDULER_H

#include "ns3/tsch-scheduling-function.h"

#include <set>

namespace ns3::tsch
{

/// What Orchestra and its heirs share: beacon cells, and cells that follow a node's relatives.
class AutonomousScheduler : public DistributedScheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void ChangeParent(uint16_t former, uint16_t parent) override;
    void ConfirmParent(uint16_t parent) override;
    void AddChild(uint16_t child) override;
    void RemoveChild(uint16_t child) override;
    void ChangeTimeSource(uint16_t neighbor) override;
    bool DropsStrandedPackets() const override;

  protected:
    /// Gives a neighbour the cells that it is due, as what it is to this node has changed.
    virtual void Update(uint16_t neighbor) = 0;

    /// The options of a cell for sending.
    static constexpr uint16_t SENDS = NodeCell::TX | NodeCell::SHARED | NodeCell::POOLED;

    /// @return the offset of Orchestra's unicast cells to a node
    uint32_t GetOffsetOf(uint16_t receiver) const;

    /// @return whether a neighbour is the parent or a child
    bool IsRelative(uint16_t neighbor) const;

    /// @return whether it is a relative that knows this node for one
    bool IsKnownTo(uint16_t neighbor) const;

  private:
    uint32_t m_beaconLength;       ///< of the beacons' slotframe
    uint16_t m_parent{NO_ADDRESS}; ///< next hop up
    bool m_isConfirmed{false};     ///< whether the parent knows this node
    std::set<uint16_t> m_children; ///< next hops down
};

} // namespace ns3::tsch

#endif // TSCH_AUTONOMOUS_SCHEDULER_H
