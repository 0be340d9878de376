import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { hashOf, newSecret } from './secrets.js';
import { TokenEntity, type Role } from './token.entity.js';

@Injectable()
export class Tokens {
  constructor(@InjectRepository(TokenEntity) private readonly tokens: Repository<TokenEntity>) {}

  /** Only the token's hash is stored, so this is the one chance to see it. */
  async create(role: Role, name: string): Promise<{ id: number; token: string }> {
    const token = newSecret('dd_');
    const { id } = await this.tokens.save({ role, name, hash: hashOf(token) });
    return { id, token };
  }

  find(token: string): Promise<TokenEntity | null> {
    return this.tokens.findOneBy({ hash: hashOf(token) });
  }

  list(): Promise<TokenEntity[]> {
    return this.tokens.find({ order: { id: 'ASC' } });
  }

  /** Returns false if there was no such token. */
  async revoke(id: number): Promise<boolean> {
    return Boolean((await this.tokens.delete(id)).affected);
  }
}
