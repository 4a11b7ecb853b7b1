// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HOSTED_NODE_H
#define TSCH_HOSTED_NODE_H

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::tsch
{

/// One node, as a scheduling function in another language sees it. Neighbours are short addresses.
class HostedNode
{
  public:
    /// What the host is told, with up to six numbers.
    enum Event
    {
        START,  ///< its address, and whether it is told of children, is a gateway, is a leaf
        STOP,   ///< the node is gone
        PARENT, ///< the former and the new one
        PARENT_CONFIRMED, ///< the parent
        CHILD_ADDED,      ///< the child
        CHILD_REMOVED,    ///< the child
        TIME_SOURCE,      ///< the neighbour
        CELL,             ///< the cell as ListCells() has it, and its CellUse
        NEGOTIATED,       ///< the neighbour and the outcome
        TIMER             ///< the number that SetTimer() was given
    };

    /// Takes the node, a number that no other has had, an Event and six numbers.
    using Host = std::function<void(HostedNode*, uint64_t, int, int, int, int, int, int, int)>;

    /// Has the host run every node of schedule: python from now on.
    static void SetHost(Host host);

    virtual ~HostedNode() = default;

    /// @return by address, the ids as the user wrote them
    virtual std::vector<uint64_t> ListIds() const = 0;
    virtual uint32_t CountOffsets() const = 0;
    virtual uint64_t GetAsn() const = 0;
    virtual uint64_t DrawSeed() = 0;
    virtual uint32_t GetQueueLength(int neighbor) const = 0;
    virtual void AddSlotframe(int handle, int length) = 0;

    /// @param options bits of NodeCell::Option
    virtual void AddCell(int handle, int slot, int offset, int options, int neighbor) = 0;

    /// Removes the cells that AddCell() made with these arguments.
    virtual void RemoveCell(int handle, int slot, int offset, int options, int neighbor) = 0;

    /// @return those five numbers of each cell, one after the other
    virtual std::vector<int> ListCells() const = 0;

    /// Asks a neighbour for so many more cells, or fewer. @return false if it cannot now
    virtual bool Negotiate(int neighbor, int handle, bool sends, int change) = 0;
    virtual void ClearNegotiated(int neighbor) = 0;
    virtual void SetTimer(int number, double seconds) = 0;

    /// Has packets that wait for a former parent or child dropped, and not sent another way.
    virtual void DropStranded() = 0;
};

} // namespace ns3::tsch

#endif // TSCH_HOSTED_NODE_H
