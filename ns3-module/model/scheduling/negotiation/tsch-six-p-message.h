// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SIX_P_MESSAGE_H
#define TSCH_SIX_P_MESSAGE_H

#include "ns3/tsch-frame.h"

namespace ns3::tsch
{

/// A cell as 6P names it.
struct SixPCell
{
    bool operator==(const SixPCell&) const = default;

    uint16_t slot;   ///< place in the slotframe
    uint16_t offset; ///< channel offset
};

/// A request or response of the 6top Protocol, RFC 8480.
struct SixPMessage
{
    /// What a request asks for.
    enum Command : uint8_t
    {
        ADD = 1,
        DELETE = 2,
        RELOCATE = 3,
        COUNT = 4,
        CLEAR = 7
    };

    /// How a response answers.
    enum Code : uint8_t
    {
        SUCCESS = 0,
        RESET = 3,
        ERR_SEQNUM = 6,
        ERR_CELLLIST = 7,
        ERR_BUSY = 8,
        ERR_LOCKED = 9
    };

    /// @return its bytes on the air
    std::vector<uint8_t> Serialize() const;

    bool isResponse{false};          ///< or else a request
    uint8_t code{0};                 ///< a Command, or a response's Code
    uint8_t sequence{0};             ///< of its transaction
    uint8_t handle{0};               ///< of the slotframe, in a request's metadata
    bool sends{true};                ///< whether the requester sends in the cells
    std::optional<uint16_t> count{}; ///< cells to add, delete or move; the answer to COUNT
    std::vector<SixPCell> leaving{}; ///< to delete or to move
    std::vector<SixPCell> cells{};   ///< a request's candidates, or a response's choice
    bool hasDraftSubId{false};       ///< whether its IE is marked as before the RFC
};

/// The body of a frame that carries one.
struct SixPBody : FrameBody
{
    explicit SixPBody(SixPMessage message);
    void Write(std::vector<uint8_t>& bytes) const override;
    uint8_t GetSubId() const override;

    SixPMessage message; ///< as its sender made it
};

} // namespace ns3::tsch

#endif // TSCH_SIX_P_MESSAGE_H
