// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mapped-file.h"

#include "ns3/tsch-config-error.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace ns3::tsch
{

namespace detail
{

MappedFile::MappedFile(const std::string& path, const std::string& key)
{
    const int file = open(path.c_str(), O_RDONLY);
    const off_t bytes = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    void* start = bytes > 0 ? mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE, file, 0) : nullptr;
    if (file >= 0)
    {
        close(file);
    }
    if (bytes < 0 || start == MAP_FAILED)
    {
        throw ConfigError(key, "cannot read ", path);
    }
    m_start = start;
    m_bytes = bytes;
}

MappedFile::~MappedFile()
{
    if (m_start)
    {
        munmap(m_start, m_bytes);
    }
}

} // namespace detail

} // namespace ns3::tsch
