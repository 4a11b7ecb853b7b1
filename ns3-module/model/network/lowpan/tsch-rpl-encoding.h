// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RPL_ENCODING_H
#define TSCH_RPL_ENCODING_H

#include "ns3/tsch-ipv6-addresses.h"
#include "ns3/tsch-rpl-messages.h"

namespace ns3::tsch
{

namespace detail
{

// RPL's messages as RFC 6550, section 6, has them. A Sink is a ByteCounter or a ByteWriter.

constexpr uint8_t RPL_INSTANCE = 0; ///< which RFC 8138 need not send

/// Puts the ICMPv6 header, whose checksum is left 0, and for all but a DIS the instance.
template <typename Sink>
void
PutRplHeader(Sink& sink, Content content)
{
    constexpr uint8_t RPL_CONTROL = 155;
    sink.Put(RPL_CONTROL);
    sink.Put(static_cast<uint8_t>(content) - static_cast<uint8_t>(Content::DIS));
    sink.Put(0, 2);
    content == Content::DIS ? sink.Put(0, 2) : sink.Put(RPL_INSTANCE);
}

template <typename Sink>
void
PutGlobalAddress(Sink& sink, uint16_t node, const FrameFormat& format)
{
    sink.Put(GLOBAL_PREFIX, 8);
    sink.Put(GetInterfaceId(node, format), 8);
}

template <typename Sink>
void
PutDio(Sink& sink, const Dio& dio, const FrameFormat& format)
{
    constexpr uint8_t VERSION = 240;
    constexpr uint8_t GROUNDED = 0x80;
    const DodagSettings& dodag = dio.dodag;
    PutRplHeader(sink, Content::DIO);
    sink.Put(VERSION);
    sink.Put(dio.rank, 2);
    sink.Put(GROUNDED | dodag.mode << 3);
    sink.Put(dio.daoTrigger);
    sink.Put(0, 2);
    PutGlobalAddress(sink, ANY_GATEWAY, format);

    sink.Put(0x040E00, 3); // the configuration option, without flags
    sink.Put(dodag.dioDoublings);
    sink.Put(dodag.dioMin);
    sink.Put(dodag.dioRedundancy);
    sink.Put(8 * dodag.rankStep, 2); // MaxRankIncrease
    sink.Put(dodag.rankStep, 2);
    sink.Put(dodag.objective, 2);
    sink.Put(0);
    sink.Put(dodag.lifetime);
    sink.Put(dodag.lifetimeUnitS, 2);

    sink.Put(0x081E4040, 4); // the prefix option: 64 bits, from which nodes make their addresses
    sink.Put(UINT64_MAX, 8); // it lasts for ever
    sink.Put(0, 4);
    sink.Put(GLOBAL_PREFIX, 8);
    sink.Put(0, 8);
}

template <typename Sink>
void
PutDao(Sink& sink, const Dao& dao, const FrameFormat& format)
{
    const bool hasParent = dao.parent != NO_ADDRESS;
    PutRplHeader(sink, Content::DAO);
    sink.Put((dao.dodag.hasDaoAcks && !dao.isWithdrawal) << 7 | dao.dodag.daoNamesDodag << 6);
    sink.Put(0);
    sink.Put(dao.sequence);
    if (dao.dodag.daoNamesDodag)
    {
        PutGlobalAddress(sink, ANY_GATEWAY, format);
    }

    sink.Put(0x05120080, 4); // the target option, for 128 bits
    PutGlobalAddress(sink, dao.target, format);

    sink.Put(0x06); // the transit option
    sink.Put(hasParent ? 20 : 4);
    sink.Put(0, 2);
    sink.Put(dao.pathSequence.value_or(0));
    sink.Put(dao.isWithdrawal ? 0 : dao.dodag.lifetime);
    if (hasParent)
    {
        PutGlobalAddress(sink, dao.parent, format);
    }
}

template <typename Sink>
void
PutDaoAck(Sink& sink, const DaoAck& ack)
{
    PutRplHeader(sink, Content::DAO_ACK);
    sink.Put(0);
    sink.Put(ack.sequence);
    sink.Put(0); // accepted
}

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_RPL_ENCODING_H
